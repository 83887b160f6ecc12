//! Caveats on the terminal.

use index_core::{Category, Text};
use itertools::Itertools;

use super::language::{say, shown};
use super::terminal;
use crate::caveats::{Caveats, Group};

/// The cases of one kind that are shown. JSON and `run.json` have them all.
const CASES: usize = 3;

impl Caveats {
    /// Prints the list on stdout, to stand above a result. If stderr leads somewhere else, as in a
    /// scheduled job, the warnings go there too.
    pub(crate) fn print(&self) {
        if !terminal::streams_are_joined() {
            self.warn();
        }
        self.print_list();
    }

    /// Prints the list on stdout alone.
    pub(crate) fn print_list(&self) {
        if self.iter().next().is_none() {
            return;
        }
        let names_indices = !self.iter().filter_map(|caveat| caveat.index).all_equal();
        terminal::heading(say!("Caveats", "注意事項"));
        for group in self.groups() {
            let mark =
                if group.concern.category().is_fault() && !group.is_accepted { "!" } else { "-" };
            terminal::print(terminal::paragraph(format!("  {mark}"), group.title()));
            for line in group.lines(names_indices) {
                terminal::print(terminal::wrap(&line, "      ", "        "));
            }
            if group.concern.category() != Category::Source && !group.is_accepted {
                terminal::print(terminal::paragraph("   ", group.concern.remedy()));
            }
        }
        terminal::print("");
    }

    /// Prints one warning on stderr for each kind that is neither a source nor accepted.
    pub(crate) fn warn(&self) {
        for group in self.groups().filter(Group::is_warning) {
            let mut lines = vec![group.title()];
            lines.extend(group.lines(false));
            if !group.indices().is_empty() {
                lines.push(say!("In {ids}.", "対象: {ids}", ids = Text::list(group.indices())));
            }
            lines.push(shown(group.concern.remedy()));
            terminal::warning(lines.join("\n  "));
        }
    }

    /// Prints the whole list on stderr, for a command whose stdout is all data.
    pub(crate) fn print_aside(&self) {
        self.warn();
        for group in self.groups().filter(|group| !group.is_warning()) {
            terminal::note([vec![group.title()], group.lines(false)].concat().join("\n  "));
        }
    }
}

impl Group<'_> {
    fn is_warning(&self) -> bool {
        self.concern.category() != Category::Source && !self.is_accepted
    }

    fn title(&self) -> String {
        let accepted =
            if self.is_accepted { say!("accepted: ", "確認済み: ") } else { String::new() };
        format!("{accepted}{} [{}]", shown(self.concern.message()), self.concern.name())
    }

    fn lines(&self, names_indices: bool) -> Vec<String> {
        let (cases, more) = self.listed(CASES, names_indices);
        let mut lines = cases.into_iter().map(shown).collect_vec();
        if more > 0 {
            lines.push(say!("and {more} more", "ほか{more}件"));
        }
        lines
    }
}

//! Caveats on the terminal.

use index_core::Category;
use itertools::Itertools;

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
        terminal::heading("Caveats");
        for group in self.groups() {
            let mark =
                if group.concern.category().is_fault() && !group.is_accepted { "!" } else { "-" };
            terminal::print(&terminal::paragraph(&format!("  {mark}"), &group.title()));
            for line in group.lines(names_indices) {
                terminal::print(&terminal::wrap(&line, "      ", "        "));
            }
            if group.concern.category() != Category::Source && !group.is_accepted {
                terminal::print(&terminal::paragraph("   ", group.concern.remedy().english()));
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
                lines.push(format!("In {}.", group.indices().join(", ")));
            }
            lines.push(group.concern.remedy().to_string());
            terminal::warning(&lines.join("\n  "));
        }
    }

    /// Prints the whole list on stderr, for a command whose stdout is all data.
    pub(crate) fn print_aside(&self) {
        self.warn();
        for group in self.groups().filter(|group| !group.is_warning()) {
            terminal::note(&[vec![group.title()], group.lines(false)].concat().join("\n  "));
        }
    }
}

impl Group<'_> {
    fn is_warning(&self) -> bool {
        self.concern.category() != Category::Source && !self.is_accepted
    }

    fn title(&self) -> String {
        let accepted = if self.is_accepted { "accepted: " } else { "" };
        format!("{accepted}{} [{}]", self.concern.message(), self.concern.name())
    }

    fn lines(&self, names_indices: bool) -> Vec<String> {
        let (mut lines, more) = self.listed(CASES, names_indices);
        if more > 0 {
            lines.push(format!("and {more} more"));
        }
        lines
    }
}

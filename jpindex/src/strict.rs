//! `--strict`: a doubt about the data is an error.

use anyhow::{Result, bail};
use index_core::{Run, Warning};
use itertools::Itertools;
use market_data::StandIn;

use crate::terminal;

/// Warnings about the rules, which no change to the data would mend.
const ABOUT_RULES: [&str; 2] = ["topix-review-follows-memberships", "cap-not-applied"];

/// Whether the warning is a finding or a gap. A stand-in is neither: the user asked for it.
pub(crate) fn is_doubt(warning: &Warning) -> bool {
    StandIn::of(warning).is_none() && !ABOUT_RULES.contains(&warning.concern.name())
}

/// Prints the runs' doubts, and fails if there are any.
pub(crate) fn refuse_doubts<'a>(runs: impl Iterator<Item = &'a Run>) -> Result<()> {
    let warnings = runs.flat_map(|run| run.warnings.iter().map(|it| (run.profile.id, it)));
    let doubts = warnings.filter(|(_, warning)| is_doubt(warning)).collect_vec();
    terminal::warnings(doubts.iter().copied());
    refuse(doubts.into_iter().map(|(_, warning)| warning))
}

/// Fails if there are any doubts, and names their kinds.
pub(crate) fn refuse<'a>(doubts: impl IntoIterator<Item = &'a Warning>) -> Result<()> {
    let names = doubts.into_iter().map(|it| it.concern.name()).sorted().dedup().collect_vec();
    if !names.is_empty() {
        let names = terminal::list("  Found:", names.into_iter().map(str::to_owned));
        bail!(
            "--strict allows no gap or finding.\n{names}\n  Mend the data, or leave out --strict."
        );
    }
    Ok(())
}

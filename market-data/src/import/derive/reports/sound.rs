//! Keeps one company's impossible figure from stopping the import of all the others.

use std::collections::BTreeSet;

use index_core::facts::Facts;
use index_core::{Calendar, Market, Text, text};

use crate::import::ImportSummary;
use crate::import::claim::Claim;
use crate::tables::Schema;

const IMPOSSIBLE: Text = Text::fixed(
    "A company's filing gives a row that no table may hold, which was left out. Where the figure \
     matters, write the row yourself.",
    "会社の開示から得た行に、テーブルに入れられない値があるため除きました。\
     必要な数値であれば、行を直接書いてください。",
);

/// Removes the rows that would keep the market from loading, with a warning for each.
pub(in crate::import::derive) fn keep_sound<R: Schema + Clone>(
    claims: &mut Vec<Claim<R>>,
    table: fn(&mut Facts) -> &mut Vec<R>,
    calendar: &Calendar,
    summary: &mut ImportSummary,
) {
    if claims.is_empty() {
        return;
    }
    let mut facts = Facts::new(calendar.clone());
    table(&mut facts).extend(claims.iter().map(|claim| claim.row.clone()));
    let mut faulty = BTreeSet::new();
    for fault in Market::new(facts).err().into_iter().flatten() {
        let Some(claim) = claims.get(fault.row).filter(|_| fault.table == R::TABLE) else {
            continue;
        };
        let row = claim.row.cells().join(",");
        summary.warn(
            IMPOSSIBLE,
            text!(
                "{table}: `{row}`: {column} {problem}",
                "`{table}` の行 `{row}`: `{column}` は{problem}",
                table = R::TABLE.name(),
                column = fault.column,
                problem = fault.problem_text()
            ),
        );
        faulty.insert(fault.row);
    }
    let mut rows = 0..;
    claims.retain(|_| rows.next().is_some_and(|row| !faulty.contains(&row)));
}

//! Reads companies' filings, which J-Quants passes on with their mistakes.

use index_core::{Text, text};

use crate::Error;
use crate::header::Header;
use crate::import::disclosure::Filing;
use crate::import::evidence::Evidence;
use crate::import::input::{Input, OFFER_MAP};

const BAD_CELL: Text = Text::fixed(
    "A company's filing has a bad cell, which was left out. If that is its code or its date, so \
     was the filing. Where the figure matters, write its row in the table yourself.",
    "会社の開示に不正なセルがあり、そのセルを除きました。\
     銘柄コードか日付のセルであれば、開示ごと除いています。\
     必要な数値であれば、テーブルに行を直接書いてください。",
);

/// A file's filings. A bad cell stops an import by hand. In a fetched file it is left out with a
/// warning, because the user cannot mend it, and it would stop every later fetch too.
pub(super) fn read<F: Filing>(input: &Input, evidence: &mut Evidence) -> Result<Vec<F>, Error> {
    let is_fetched = evidence.gathered.origin.revision > 0;
    let header = Header::find_in_fixed_names(input.sheet, F::HEADER)
        .map_err(|error| error.offering(OFFER_MAP))?;
    let rows = input.rows_under(&header, |row| {
        let mut filing = F::read(row);
        for (column, complaint) in filing.as_ref().map(F::impossible_cells).unwrap_or_default() {
            row.refuse(column, complaint);
            filing = F::read(row);
        }
        let mut cases = if is_fetched { row.excuse() } else { Vec::new() };
        for case in &mut cases {
            *case = text!(
                "{code} on {date}: {case}",
                "{date}の{code}: {case}",
                code = row.text(0).escape_debug(),
                date = row.text(1).escape_debug()
            );
        }
        Some((filing, cases))
    })?;
    let mut filings = Vec::new();
    for (filing, cases) in rows {
        filings.extend(filing);
        for case in cases {
            evidence.warn(
                BAD_CELL,
                text!("{case} ({file})", "{case}（{file}）", file = input.file_name()),
            );
        }
    }
    Ok(filings)
}

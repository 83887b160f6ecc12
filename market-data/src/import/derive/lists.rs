//! `memberships` and `securities`, from snapshots.

use std::collections::BTreeMap;

use index_core::facts::{Membership, Security};
use index_core::{Code, NaiveDate, Text, text};
use itertools::Itertools;

use crate::header::key;
use crate::import::ImportSummary;
use crate::import::authority::Authority;
use crate::import::claim::{Claim, Origin};
use crate::import::evidence::{Listing, SIZE_CLASSES};
use crate::import::merge::DISAGREEMENT;
use crate::import::snapshots::{List, Snapshot, Snapshots};

/// How many of TOPIX's size classes, from the largest, make each universe.
const UNIVERSES: [(&str, usize); 3] = [("topix100", 2), ("topix500", 3), ("topix", 4)];
const PARTIAL: Text = Text::fixed(
    "A list has under half of the members known before it, so it was taken to be only a part. \
     Nobody left the index for being absent from it.",
    "銘柄数がそれまでの構成銘柄の半分に満たないリストは、一部だけのリストとみなしました。\
     載っていない銘柄も指数から除外していません。",
);

pub(super) fn memberships(
    snapshots: &Snapshots,
    summary: &mut ImportSummary,
) -> Vec<Claim<Membership>> {
    let named = snapshots.iter().filter_map(|snapshot| match snapshot.list {
        List::Index(index) => Some(index.as_str()),
        _ => None,
    });
    let indices = named.chain(UNIVERSES.map(|universe| universe.0)).unique().collect_vec();
    let rows =
        indices.into_iter().flat_map(|index| history(index, snapshots, summary)).collect_vec();
    if !rows.is_empty() {
        summary.assume(Text::fixed(
            "A membership runs from the first list that has the stock to the first that does not. \
             Lists that are far apart make both days late.",
            "採用期間は、その銘柄が初めて載ったリストから、\
             初めて載らなくなったリストまでとしました。\
             リストの間隔が空くと、どちらの日付も実際より遅くなります。",
        ));
    }
    rows.into_iter().map(|row| Origin::of(Authority::Provider).claim(row)).collect()
}

fn history(index: &str, snapshots: &Snapshots, summary: &mut ImportSummary) -> Vec<Membership> {
    let classes =
        UNIVERSES.iter().find(|universe| universe.0 == index).map(|it| &SIZE_CLASSES[..it.1]);
    let tells = |snapshot: &Snapshot| match snapshot.list {
        List::Names => false,
        List::Classes => classes.is_some(),
        List::Index(name) => name == index,
    };
    let is_member = |snapshot: &Snapshot, row: &Listing| {
        let is_in = |class: String| classes.into_iter().flatten().any(|name| class.contains(name));
        *snapshot.list != List::Classes || row.size_class.as_deref().map(key).is_some_and(is_in)
    };
    let relevant =
        snapshots.iter().filter(tells).sorted_by_key(|snapshot| snapshot.date).collect_vec();
    let days = relevant.chunk_by(|a, b| a.date == b.date);
    let days =
        days.dedup_by(|a, b| a.iter().map(|it| it.numbers).eq(b.iter().map(|it| it.numbers)));
    let mut rows = Vec::new();
    let mut members = BTreeMap::<Code, NaiveDate>::new();
    for day in days {
        let date = day[0].date;
        // The better source comes later, and a plain list of members last.
        let mut said = BTreeMap::new();
        for (snapshot, row) in
            day.iter().flat_map(|it| snapshots.rows(it).map(move |row| (it, row)))
        {
            let is_in = is_member(snapshot, row);
            let origin = snapshot.origin;
            if let Some((was_in, loser)) = said.insert(row.code, (is_in, origin))
                && was_in != is_in
                && origin.authority != loser.authority
            {
                let word = if is_in {
                    Text::fixed("in", "構成銘柄")
                } else {
                    Text::fixed("out of", "非構成銘柄")
                };
                let code = row.code;
                let [winner, loser] = [origin, loser].map(|origin| origin.authority.name());
                summary.warn(
                    DISAGREEMENT,
                    text!(
                        "memberships: {code} is {word} {index} on {date} ({winner}, not \
                             {loser})",
                        "`memberships`: {code} は{date}に `{index}` の{word}\
                             （`{loser}` ではなく `{winner}` を採用）",
                    ),
                );
            }
        }
        let is_partial = 2 * said.len() < members.len() && (members.len() >= 10 || said.len() == 1);
        if is_partial {
            summary.warn(PARTIAL, text!("{index} on {date}", "{date}の `{index}`"));
        }
        let has_left = |code: &Code, _: &mut _| said.get(code).map_or(!is_partial, |said| !said.0);
        for (code, from) in members.extract_if(.., has_left) {
            let mut row = Membership::new(index.to_owned(), code, from);
            row.to = Some(date);
            rows.push(row);
        }
        for (&code, _) in said.iter().filter(|(_, said)| said.0) {
            members.entry(code).or_insert(date);
        }
    }
    rows.extend(
        members.into_iter().map(|(code, from)| Membership::new(index.to_owned(), code, from)),
    );
    rows
}

/// Each stock's latest names and sector. A list with size classes outranks any other.
pub(super) fn securities(snapshots: &Snapshots) -> Vec<Claim<Security>> {
    let mut known = BTreeMap::new();
    for snapshot in snapshots.iter().dedup_by(|a, b| a.numbers == b.numbers) {
        for row in snapshots.rows(&snapshot) {
            if row.name.is_none() && row.name_en.is_none() && row.sector.is_none() {
                continue;
            }
            let security = known.entry(row.code).or_insert_with(|| Security::new(row.code));
            security.market = row.segment().or(security.market);
            for (cell, text) in [
                (&mut security.name, &row.name),
                (&mut security.name_en, &row.name_en),
                (&mut security.sector, &row.sector),
            ] {
                if text.as_deref().is_some_and(|text| text != "-") {
                    cell.clone_from(text);
                }
            }
        }
    }
    // A stock that only an English file names goes by that name.
    for security in known.values_mut().filter(|security| security.name.is_none()) {
        security.name.clone_from(&security.name_en);
    }
    known.into_values().map(|row| Origin::of(Authority::Provider).claim(row)).collect()
}

//! How the places of an index are shared between its incumbents and the best ranks.

use crate::{Step, Text, text};

/// Who gets the places. Three groups take them in turn, each in order of rank: the top ranks that
/// enter at once, the incumbents that stay, and then anyone else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Buffer {
    count: usize,
    entry_rank: usize,
    stay: Option<Stay>,
    /// Whether an incumbent that does not stay may still fill a place.
    has_second_chance: bool,
}

/// An incumbent stays if its number is within the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stay {
    numbering: Numbering,
    limit: usize,
}

/// Among whom an incumbent's number is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Numbering {
    Ranked,
    Selectable,
    Incumbents,
}

/// What a [`Buffer`] decides about a ranked stock. These are all the cases, so that a rulebook
/// can give each its own reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each field is a number that its variant names")]
pub enum Place {
    /// In: it ranks high enough to enter before any incumbent.
    TopRank { entry_rank: usize },
    /// In: an incumbent whose number is within the buffer.
    Stays { number: usize, buffer: usize },
    /// In: it has one of the best ranks among the rest.
    Fills { count: usize },
    /// Out: an incumbent whose number is outside the buffer.
    BeyondBuffer { buffer: usize },
    /// Out: the places ran out before its turn.
    NoneLeft { count: usize },
    /// Out: `overrides` bars it.
    Barred,
}

/// A ranked stock that may be selected.
#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub(super) rank: usize,
    pub(super) is_incumbent: bool,
}

impl Buffer {
    /// The best ranks take the `count` places, whoever is an incumbent.
    pub fn none(count: usize) -> Self {
        Self { count, entry_rank: 0, stay: None, has_second_chance: true }
    }

    /// Incumbents that rank within `buffer` stay.
    pub fn within_rank(count: usize, buffer: usize) -> Self {
        Self::staying(count, Numbering::Ranked, buffer)
    }

    /// Incumbents stay if they are among the best `buffer` stocks that may be selected.
    pub fn among_selectable(count: usize, buffer: usize) -> Self {
        Self::staying(count, Numbering::Selectable, buffer)
    }

    /// The best `buffer` incumbents stay, however they rank.
    pub fn among_incumbents(count: usize, buffer: usize) -> Self {
        Self::staying(count, Numbering::Incumbents, buffer)
    }

    fn staying(count: usize, numbering: Numbering, limit: usize) -> Self {
        Self { stay: Some(Stay { numbering, limit }), ..Self::none(count) }
    }

    /// This buffer, but any stock within `entry_rank` comes before the incumbents.
    #[must_use]
    pub fn after_top_ranks(self, entry_rank: usize) -> Self {
        Self { entry_rank, ..self }
    }

    /// This buffer, but an incumbent beyond it leaves even if a place is free.
    #[must_use]
    pub fn without_second_chance(self) -> Self {
        Self { has_second_chance: false, ..self }
    }

    /// Each contender's place. They are in order of rank.
    pub(super) fn places(self, contenders: &[Contender]) -> Vec<Place> {
        let Self { count, entry_rank, .. } = self;
        let claims = self.claims_to_stay(contenders);
        let mut places = vec![None; contenders.len()];
        let mut free = count;
        let mut offer = |at: usize, place: Place| {
            if free > 0 && places[at].is_none() {
                places[at] = Some(place);
                free -= 1;
            }
        };
        for (at, contender) in contenders.iter().enumerate() {
            if contender.rank <= entry_rank {
                offer(at, Place::TopRank { entry_rank });
            }
        }
        for (at, claim) in claims.iter().enumerate() {
            if let Some(stays @ Place::Stays { .. }) = *claim {
                offer(at, stays);
            }
        }
        for (at, claim) in claims.iter().enumerate() {
            if claim.is_none() || self.has_second_chance {
                offer(at, Place::Fills { count });
            }
        }
        let outcome = |(place, claim): (Option<Place>, Option<Place>)| match (place, claim) {
            (Some(place), _) => place,
            (None, Some(beyond @ Place::BeyondBuffer { .. })) => beyond,
            (None, _) => Place::NoneLeft { count },
        };
        places.into_iter().zip(claims).map(outcome).collect()
    }

    /// Whether each incumbent outside the top ranks is within the buffer or beyond it.
    fn claims_to_stay(self, contenders: &[Contender]) -> Vec<Option<Place>> {
        let mut claims = vec![None; contenders.len()];
        let Some(Stay { numbering, limit: buffer }) = self.stay else { return claims };
        let mut incumbents = 0;
        for (at, contender) in contenders.iter().enumerate() {
            incumbents += usize::from(contender.is_incumbent);
            if !contender.is_incumbent || contender.rank <= self.entry_rank {
                continue;
            }
            let number = match numbering {
                Numbering::Ranked => contender.rank,
                Numbering::Selectable => at + 1,
                Numbering::Incumbents => incumbents,
            };
            claims[at] = Some(if number <= buffer {
                Place::Stays { number, buffer }
            } else {
                Place::BeyondBuffer { buffer }
            });
        }
        claims
    }
}

impl Place {
    /// Whether the stock is selected.
    pub fn is_selected(self) -> bool {
        matches!(self, Self::TopRank { .. } | Self::Stays { .. } | Self::Fills { .. })
    }

    /// This place in words, for a stock of that rank.
    pub fn step(self, section: &'static str, rank: usize) -> Step {
        let text: Text = match self {
            Self::TopRank { entry_rank } => text!(
                "rank {rank} is within the top {entry_rank}",
                "{rank}位は上位{entry_rank}位以内",
            ),
            Self::Stays { buffer, .. } => text!(
                "an incumbent at rank {rank}, within the buffer of {buffer}",
                "現構成銘柄で、{rank}位はバッファー（{buffer}位）以内",
            ),
            Self::Fills { count } => text!(
                "rank {rank} takes one of the {count} places",
                "{rank}位で、{count}銘柄の枠に入る",
            ),
            Self::BeyondBuffer { buffer } => text!(
                "an incumbent at rank {rank}, outside the buffer of {buffer}",
                "現構成銘柄だが、{rank}位はバッファー（{buffer}位）の外",
            ),
            Self::NoneLeft { count } => text!(
                "the {count} places were full before rank {rank}",
                "{rank}位で、{count}銘柄の枠に入らない",
            ),
            Self::Barred => return Step::barred(section),
        };
        Step::new(section, text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a rank: `I` an incumbent, `n` a newcomer, and `-` a stock that is passed over.
    /// The answer has `T` for a top rank, `S` stays, `F` fills, `b` beyond and `.` no place left.
    fn places(buffer: Buffer, ranking: &str) -> String {
        let mut contenders = Vec::new();
        for (letter, rank) in ranking.chars().zip(1..).filter(|(letter, _)| *letter != '-') {
            contenders.push(Contender { rank, is_incumbent: letter == 'I' });
        }
        let letter = |place| match place {
            Place::TopRank { .. } => 'T',
            Place::Stays { .. } => 'S',
            Place::Fills { .. } => 'F',
            Place::BeyondBuffer { .. } => 'b',
            Place::NoneLeft { .. } | Place::Barred => '.',
        };
        buffer.places(&contenders).into_iter().map(letter).collect()
    }

    #[test]
    fn without_a_buffer_incumbents_are_like_anyone_else() {
        assert_eq!(places(Buffer::none(2), "nnII"), "FF..");
    }

    #[test]
    fn incumbents_within_the_buffer_come_before_better_newcomers() {
        assert_eq!(places(Buffer::within_rank(2, 4), "nnnII"), "F..Sb");
        // Three incumbents are within it, and the best two have the places.
        assert_eq!(places(Buffer::within_rank(2, 4), "nIII"), ".SS.");
    }

    #[test]
    fn a_stock_that_is_passed_over_counts_in_a_rank_but_not_among_the_selectable() {
        assert_eq!(places(Buffer::within_rank(1, 2), "-nI"), "Fb");
        assert_eq!(places(Buffer::among_selectable(1, 2), "-nI"), ".S");
    }

    #[test]
    fn the_best_incumbents_stay_however_low_they_rank() {
        assert_eq!(places(Buffer::among_incumbents(3, 2), "nnnnIII"), "F...SSb");
    }

    #[test]
    fn top_ranks_come_before_the_incumbents() {
        assert_eq!(places(Buffer::within_rank(3, 5).after_top_ranks(2), "nInII"), "TT.S.");
    }

    #[test]
    fn an_incumbent_beyond_the_buffer_fills_a_place_only_with_a_second_chance() {
        assert_eq!(places(Buffer::within_rank(2, 1), "nIn"), "FF.");
        assert_eq!(places(Buffer::within_rank(2, 1).without_second_chance(), "nIn"), "FbF");
    }
}

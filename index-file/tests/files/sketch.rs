//! A market and a file in a few lines. The review's base date is 2025-05-30.

use index_core::{Decimal, Error, Outlook, Review, Run, Span, Warning, backtest, date, round};
use index_file::IndexFile;
use itertools::Itertools;
use test_kit::{Tables, bilingual};

const HEAD: &str = "id = 'mine'\nschedule.base_months = [5]\nuniverse.list = 'all'\n";

pub(crate) struct Sketch(Tables);

impl Sketch {
    /// Stocks from 1001 up, each with 1,000 shares at ¥100, half afloat, and this score `x`.
    pub(crate) fn scoring(scores: &[i32]) -> Self {
        let mut sketch = Self(Tables::default());
        for (code, score) in (1001..).zip(scores) {
            sketch = sketch
                .with("prices", &format!("date,code,close 2025-05-30,{code},100"))
                .with(
                    "shares",
                    &format!("date,code,listed_shares,free_float 2020-01-06,{code},1000,0.5"),
                )
                .with("memberships", &format!("index,code,from all,{code},2020-01-06"))
                .with("scores", &format!("date,code,name,value 2025-01-06,{code},x,{score}"));
        }
        sketch
    }

    /// Adds rows to a table. `text` starts with its own header, and has a space between rows.
    pub(crate) fn with(mut self, table: &'static str, text: &str) -> Self {
        self.0.add(table, text);
        self
    }

    /// `keys` are all but the id, the schedule and the list, with `;` between them.
    pub(crate) fn try_review(&self, keys: &str) -> Result<(Review, Vec<Warning>), Error> {
        let market = self.0.market();
        let outlook = Outlook::new(&market, file(keys), Some(date(2025, 5, 30)));
        let outlook = outlook.inspect_err(|error| test_kit::assert_japanese(error))?;
        test_kit::assert_warnings_in_japanese(&outlook.warnings);
        test_kit::assert_review_in_japanese(&outlook.review);
        Ok((outlook.review, outlook.warnings))
    }

    pub(crate) fn review(&self, keys: &str) -> Review {
        self.try_review(keys).unwrap().0
    }

    pub(crate) fn refusal(&self, keys: &str) -> String {
        self.try_review(keys).unwrap_err().to_string()
    }

    /// One measure of 1001, to six decimals.
    pub(crate) fn measure(&self, name: &str) -> Decimal {
        let review =
            self.review(&format!("rank = {{ by = '{name}', count = 1 }}; weights.by = 'equal'"));
        test_kit::figure(review.verdicts[0].figure(name).unwrap())
    }

    pub(crate) fn run(&self, keys: &str) -> Run {
        bilingual(backtest(&self.0.market(), file(keys), Span::default().from(date(2025, 6, 30))))
            .unwrap()
    }
}

fn file(keys: &str) -> IndexFile {
    IndexFile::parse(&format!("{HEAD}{}", keys.replace("; ", "\n"))).unwrap()
}

/// Each pick as `code weight`, in percent.
pub(crate) fn weights(review: &Review) -> String {
    let percent = |weight: Decimal| round(weight * Decimal::ONE_HUNDRED, 6).normalize();
    let picks = review
        .verdicts
        .iter()
        .filter_map(|it| Some(format!("{} {}", it.stock, percent(it.weight?))));
    picks.format(", ").to_string()
}

/// The reason of the stock at that place, from 0.
pub(crate) fn reason(review: &Review, at: usize) -> String {
    review.verdicts[at].grounds.reason().to_string()
}

use crate::cli::help;
use crate::cli::language::{say, shown};
use crate::error::fail;
use chrono::NaiveDate;
use index_core::Span;

use crate::cli::answer::{Answer, Form};
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::wording::{self, percent, signed, weight};
use crate::{Comparison, LevelGap, Result, WeightComparison, WeightGap};

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 15;
/// A smaller difference in weight shows as none.
const VISIBLE_GAP: f64 = 0.00005;

#[derive(Debug, clap::Args)]
#[command(about = say!("How close the calculation is to the published levels and weights", "計算した指数値とウエイトを、公表値と比較します"))]
pub(crate) struct Compare {
    #[arg(help = help::index())]
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    input: Input,

    #[arg(help = help::first_day())]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[arg(help = help::last_day())]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    #[arg(help = say!("Exit with 1 if a level is ever further away than this many basis points", "指数値の乖離がこの bp を一度でも超えたら、終了コード 1 を返します"))]
    #[arg(long, value_name = "BP", default_value_t = 10.0, value_parser = usage::not_negative)]
    tolerance: f64,

    #[command(flatten)]
    form: Form,
}

impl Compare {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        let data = self.input.data(std::slice::from_ref(&index))?;
        let span = Span::default().from(self.from).to(self.to);
        let comparison = progress::during(say!("Calculating", "計算中"), || {
            data.compare(&index, span, self.tolerance)
        })?;
        self.form.print(&index, &comparison.basis, &comparison, || render(&comparison))?;
        if let Some(widest) = comparison.widest().filter(|_| !comparison.within_tolerance) {
            let gap = widest.largest_gap_bp.abs();
            fail!(
                Refused,
                "the largest gap, {gap:.1} basis points, passes the tolerance of {tolerance}.",
                "最大の乖離 {gap:.1}bp が、許容値の {tolerance}bp を超えています。",
                tolerance = self.tolerance
            );
        }
        Ok(())
    }
}

fn render(comparison: &Comparison) -> Answer {
    let mut answer = Answer::new(say!(
        "against the published figures, {from} to {to}",
        "公表値との比較、{from}〜{to}",
        from = comparison.from,
        to = comparison.to
    ));
    levels(&mut answer, &comparison.levels);
    if let Some((widest, steps)) = comparison.widest().zip(comparison.gap_opened.as_ref()) {
        let mut rows = Vec::new();
        for step in steps {
            let mut heads = vec![step.date.to_string(), signed(step.step_bp, 1)];
            for cause in &step.likely_causes {
                rows.push([heads, vec![shown(cause)]].concat());
                heads = vec![String::new(); 2];
            }
        }
        let caption = say!(
            "Where the {variant} return's gap opened",
            "乖離が開いた日（{variant}）",
            variant = wording::variant(widest.variant)
        );
        answer.table(
            caption,
            &[say!("date", "日付"), say!(">step", ">変化"), say!("causes", "原因")],
            rows,
        );
    }
    if let Some(comparison) = &comparison.weights {
        weights(&mut answer, comparison);
    }
    answer
}

fn levels(answer: &mut Answer, gaps: &[LevelGap]) {
    if gaps.is_empty() {
        answer.say(say!(
            "`published_levels` has no two days of this run, so no level was compared.",
            "この期間の `published_levels` が2日分ないため、指数値は比較していません。"
        ));
    }
    for gap in gaps.iter().filter(|gap| gap.rebased) {
        answer.say(say!(
            "The {variant} return is scaled to its first published level, of {day}.",
            "{variant}は、最初の公表値（{day}）に水準を合わせています。",
            variant = wording::variant(gap.variant),
            day = gap.first_day
        ));
    }
    let row = |gap: &LevelGap| {
        vec![
            shown(wording::variant(gap.variant)),
            gap.days.to_string(),
            signed(gap.largest_gap_bp, 1),
            gap.largest_gap_date.to_string(),
            signed(gap.last_gap_bp, 1),
            gap.tracking_error_bp.map_or("-".to_owned(), |error| format!("{error:.1}")),
        ]
    };
    answer.table(
        say!("Levels: ours less the published, in basis points", "指数値: 計算値 − 公表値（bp）"),
        &[
            String::new(),
            say!(">days", ">日数"),
            say!(">largest gap", ">最大の乖離"),
            say!("on", "その日"),
            say!(">last gap", ">直近の乖離"),
            say!(">tracking error a year", ">トラッキングエラー（年率）"),
        ],
        gaps.iter().map(row),
    );
}

fn weights(answer: &mut Answer, weights: &WeightComparison) {
    answer.skip_a_line();
    answer.say(say!("On {date} we hold {common} of the {published} published members, and {more} more. The weights differ by {difference} in all.", "{date} 時点で、公表の{published}銘柄のうち{common}銘柄と、それ以外の{more}銘柄を含みます。ウエイトの差は合計 {difference} です。", date = weights.date, common = weights.in_common, published = weights.published_members, more = weights.members - weights.in_common, difference = percent(weights.difference, 2)));
    if let Some(why) = &weights.circularity {
        answer.say(why);
    }
    let row = |stock: &WeightGap| {
        vec![
            shown(stock.company.label()),
            weight(stock.weight, 2),
            weight(stock.published_weight, 2),
            shown(&stock.reason),
        ]
    };
    let gap = |stock: &WeightGap| Some((stock.weight? - stock.published_weight?).abs());
    let lone = weights.stocks.iter().filter(|stock| gap(stock).is_none());
    let differing = weights.stocks.iter().filter(|stock| gap(stock) >= Some(VISIBLE_GAP));
    let headers = [
        say!("stock", "銘柄"),
        say!(">ours", ">計算値"),
        say!(">published", ">公表値"),
        say!("our reason", "計算上の理由"),
    ];
    answer.table(
        say!("Members on one side only", "片方にだけある銘柄"),
        &headers,
        lone.take(SHOWN).map(row),
    );
    answer.table(
        say!("The largest differences in weight", "ウエイトの差が大きい銘柄"),
        &headers,
        differing.take(SHOWN).map(row),
    );
}

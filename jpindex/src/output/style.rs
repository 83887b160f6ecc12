//! How cells look in every Excel file, and how much room they take.

use index_core::Language;
use rust_xlsxwriter::{Format, FormatAlign, Worksheet};
use unicode_width::UnicodeWidthStr;

use super::table::Shown;

pub(super) const DARK: u32 = 0x1F_3A5F;
pub(super) const DATE: &str = "yyyy-mm-dd";
/// A cell of this format stays text even when it is edited.
pub(super) const TEXT: &str = "@";
/// The pixels of one line of text, and the most that Excel gives a row.
pub(super) const LINE: u32 = 18;
pub(super) const TALLEST_ROW: u32 = 545;
const A4: u8 = 9;

/// The font of a language. With a Latin one, Excel may draw kanji in their Chinese forms.
pub(super) fn font(language: Language) -> &'static str {
    if language == Language::Japanese { "游ゴシック" } else { "Arial" }
}

pub(super) fn plain(language: Language) -> Format {
    let format = Format::new().set_font_name(font(language)).set_font_size(10);
    let format = if language == Language::Japanese { format.set_font_charset(128) } else { format };
    format.set_align(FormatAlign::VerticalCenter)
}

pub(super) fn header(language: Language) -> Format {
    plain(language).set_bold().set_font_color(0xFF_FFFF).set_background_color(DARK)
}

/// The width of a column that holds `text`, in digits. A wide character is two.
pub(super) fn width(text: &str) -> usize {
    text.width()
}

/// The lines that wrapped text takes in a cell of `room` digits.
pub(super) fn lines(text: &str, room: usize) -> usize {
    text.lines().map(|line| room_for(line).div_ceil(room.max(1))).sum()
}

/// The digits' widths that a line takes, with a twelfth more for an indent and ragged ends.
pub(super) fn room_for(line: &str) -> usize {
    // Small letters and spaces are narrower than digits.
    let narrow = line.bytes().filter(|byte| byte.is_ascii_lowercase() || *byte == b' ').count();
    let width = width(line).saturating_sub(narrow / 6);
    (width + width / 12).max(1)
}

/// A4, one page wide, with the sheet's name and the page's number at the foot.
pub(super) fn set_up_printing(sheet: &mut Worksheet) {
    sheet.set_paper_size(A4).set_print_fit_to_pages(1, 0);
    sheet.set_margins(0.5, 0.5, 0.7, 0.7, 0.3, 0.3).set_footer("&L&A&R&P / &N");
    sheet.set_header_footer_scale_with_doc(false);
}

/// What a column's number format depends on.
#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    largest: f64,
    has_fractions: bool,
    /// Whether any is under 0.1%, and not zero.
    has_small: bool,
}

impl Sizes {
    pub(super) fn add(&mut self, number: f64) {
        self.largest = self.largest.max(number.abs());
        self.has_fractions |= number.fract() != 0.0;
        self.has_small |= number != 0.0 && number.abs() < 0.001;
    }

    fn places(self, shown: Shown) -> usize {
        match shown {
            Shown::Whole => 0,
            Shown::Chance => 1,
            Shown::Weight if self.has_small => 4,
            Shown::Hundredths | Shown::Percent | Shown::Weight => 2,
            Shown::Fitted if !self.has_fractions || self.largest >= 1e7 => 0,
            Shown::Fitted if self.largest >= 100.0 => 2,
            Shown::Fitted => 4,
        }
    }

    /// Excel's code for the format.
    pub(super) fn code(self, shown: Shown) -> String {
        let places = self.places(shown);
        let point = if places > 0 { "." } else { "" };
        let unit = if shown.is_percentage() { "%" } else { "" };
        format!("#,##0{point}{}{unit}", "0".repeat(places))
    }

    /// The characters of the longest, with a sign. In a narrower column Excel shows only `###`.
    pub(super) fn width(self, shown: Shown) -> usize {
        let scale = if shown.is_percentage() { 100.0 } else { 1.0 };
        let digits = format!("{:.0}", self.largest * scale).len();
        let whole = 1
            + digits
            + (digits - 1) / 3
            + 1
            + self.places(shown)
            + usize::from(shown.is_percentage());
        // The Japanese font's digits are a little wider than those that widths are counted in.
        whole + whole / 8
    }
}

impl Shown {
    pub(super) fn is_percentage(self) -> bool {
        matches!(self, Self::Percent | Self::Chance | Self::Weight)
    }
}

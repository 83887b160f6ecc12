//! Sectors, codes and names. Every name begins with 架空 (Kaku), "fictional".

use std::collections::BTreeSet;

use index_core::{Code, NaiveDate, Text, date, text};

use super::dice::Dice;

const LETTERS_SINCE: NaiveDate = date(2024, 1, 1);

pub(super) struct Sector {
    pub(super) name: &'static str,
    /// How its companies' names end.
    trade: Text,
    first_code: usize,
    /// Roughly, its percentage of the companies.
    share: usize,
}

const fn sector(name: &'static str, trade: Text, first_code: usize, share: usize) -> Sector {
    Sector { name, trade, first_code, share }
}

/// The Tokyo Stock Exchange's 33 sectors.
pub(super) static SECTORS: [Sector; 33] = [
    sector("水産・農林業", Text::fixed("Fisheries", "水産"), 1301, 1),
    sector("鉱業", Text::fixed("Mining", "鉱業"), 1500, 1),
    sector("建設業", Text::fixed("Construction", "建設"), 1720, 5),
    sector("食料品", Text::fixed("Foods", "食品"), 2200, 4),
    sector("繊維製品", Text::fixed("Spinning", "紡績"), 3100, 1),
    sector("パルプ・紙", Text::fixed("Paper", "製紙"), 3700, 1),
    sector("化学", Text::fixed("Chemical", "化学"), 4000, 7),
    sector("医薬品", Text::fixed("Pharmaceutical", "製薬"), 4500, 2),
    sector("石油・石炭製品", Text::fixed("Oil", "石油"), 5000, 1),
    sector("ゴム製品", Text::fixed("Rubber", "ゴム"), 5100, 1),
    sector("ガラス・土石製品", Text::fixed("Glass", "硝子"), 5200, 2),
    sector("鉄鋼", Text::fixed("Steel", "製鋼"), 5400, 2),
    sector("非鉄金属", Text::fixed("Metals", "金属"), 5700, 1),
    sector("金属製品", Text::fixed("Works", "製作所"), 5900, 2),
    sector("機械", Text::fixed("Machinery", "機械"), 6100, 7),
    sector("電気機器", Text::fixed("Electric", "電機"), 6500, 8),
    sector("輸送用機器", Text::fixed("Motor", "自動車"), 7200, 3),
    sector("精密機器", Text::fixed("Precision", "精機"), 7700, 2),
    sector("その他製品", Text::fixed("Crafts", "工芸"), 7800, 3),
    sector("電気・ガス業", Text::fixed("Power", "電力"), 9500, 1),
    sector("陸運業", Text::fixed("Railway", "鉄道"), 9000, 2),
    sector("海運業", Text::fixed("Steamship", "汽船"), 9100, 1),
    sector("空運業", Text::fixed("Airways", "航空"), 9200, 1),
    sector("倉庫・運輸関連業", Text::fixed("Warehouse", "倉庫"), 9300, 1),
    sector("情報・通信業", Text::fixed("Telecom", "通信"), 9400, 8),
    sector("卸売業", Text::fixed("Trading", "商事"), 8000, 7),
    sector("小売業", Text::fixed("Stores", "百貨店"), 8200, 7),
    sector("銀行業", Text::fixed("Bank", "銀行"), 8300, 4),
    sector("証券、商品先物取引業", Text::fixed("Securities", "証券"), 8600, 1),
    sector("保険業", Text::fixed("Insurance", "保険"), 8700, 1),
    sector("その他金融業", Text::fixed("Leasing", "リース"), 8500, 1),
    sector("不動産業", Text::fixed("Estate", "地所"), 8800, 3),
    sector("サービス業", Text::fixed("Services", "サービス"), 9600, 8),
];

/// A name's middle is one of each: 青葉, 白波, 星川.
#[rustfmt::skip]
const HEADS: [(&str, char); 16] = [
    ("Ao", '青'), ("Shira", '白'), ("Asa", '朝'), ("Yu", '夕'), ("Hoshi", '星'), ("Tsuki", '月'),
    ("Matsu", '松'), ("Take", '竹'), ("Ume", '梅'), ("Sakura", '桜'), ("Waka", '若'),
    ("Yuki", '雪'), ("Haru", '春'), ("Aki", '秋'), ("Tsuru", '鶴'), ("Fuji", '藤'),
];
#[rustfmt::skip]
const TAILS: [(&str, char); 12] = [
    ("ba", '葉'), ("nami", '波'), ("kawa", '川'), ("no", '野'), ("mine", '峰'), ("hama", '浜'),
    ("kaze", '風'), ("zora", '空'), ("mori", '森'), ("shima", '島'), ("sato", '里'), ("hashi", '橋'),
];

/// A place in [`SECTORS`].
pub(super) fn draw_sector(dice: &mut Dice) -> usize {
    let lots = SECTORS.iter().enumerate().flat_map(|(at, sector)| vec![at; sector.share]);
    dice.pick(&lots.collect::<Vec<_>>())
}

/// Hands out codes and names, none of them twice.
#[derive(Default)]
pub(super) struct UsedNames(BTreeSet<String>);

impl UsedNames {
    pub(super) fn code(&mut self, dice: &mut Dice, sector: usize, listed: NaiveDate) -> Code {
        let text = self.unused(|| {
            if listed < LETTERS_SINCE {
                (SECTORS[sector].first_code + dice.below(300)).to_string()
            } else {
                format!("{}A", 130 + dice.below(300))
            }
        });
        Code::new(text).expect("four digits or letters are a code")
    }

    pub(super) fn name(&mut self, dice: &mut Dice, sector: usize) -> Text {
        let trade = &SECTORS[sector].trade;
        self.unused(|| {
            let (head, head_kanji) = dice.pick(&HEADS);
            let (tail, tail_kanji) = dice.pick(&TAILS);
            text!("Kaku {head}{tail} {trade}", "架空{head_kanji}{tail_kanji}{trade}")
        })
    }

    fn unused<T: ToString>(&mut self, mut draw: impl FnMut() -> T) -> T {
        loop {
            let text = draw();
            if self.0.insert(text.to_string()) {
                return text;
            }
        }
    }
}

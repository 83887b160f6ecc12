//! Sectors, codes and names. Every name begins with 架空, "fictional".

use std::collections::BTreeSet;

use index_core::{Code, NaiveDate, date};

use super::dice::Dice;

const LETTERS_SINCE: NaiveDate = date(2024, 1, 1);

pub(super) struct Sector {
    pub(super) name: &'static str,
    /// How its companies' names end.
    trade: &'static str,
    first_code: usize,
    /// Roughly, its percentage of the companies.
    share: usize,
}

const fn sector(
    name: &'static str,
    trade: &'static str,
    first_code: usize,
    share: usize,
) -> Sector {
    Sector { name, trade, first_code, share }
}

/// The Tokyo Stock Exchange's 33 sectors.
pub(super) const SECTORS: [Sector; 33] = [
    sector("水産・農林業", "水産", 1301, 1),
    sector("鉱業", "鉱業", 1500, 1),
    sector("建設業", "建設", 1720, 5),
    sector("食料品", "食品", 2200, 4),
    sector("繊維製品", "紡績", 3100, 1),
    sector("パルプ・紙", "製紙", 3700, 1),
    sector("化学", "化学", 4000, 7),
    sector("医薬品", "製薬", 4500, 2),
    sector("石油・石炭製品", "石油", 5000, 1),
    sector("ゴム製品", "ゴム", 5100, 1),
    sector("ガラス・土石製品", "硝子", 5200, 2),
    sector("鉄鋼", "製鋼", 5400, 2),
    sector("非鉄金属", "金属", 5700, 1),
    sector("金属製品", "製作所", 5900, 2),
    sector("機械", "機械", 6100, 7),
    sector("電気機器", "電機", 6500, 8),
    sector("輸送用機器", "自動車", 7200, 3),
    sector("精密機器", "精機", 7700, 2),
    sector("その他製品", "工芸", 7800, 3),
    sector("電気・ガス業", "電力", 9500, 1),
    sector("陸運業", "鉄道", 9000, 2),
    sector("海運業", "汽船", 9100, 1),
    sector("空運業", "航空", 9200, 1),
    sector("倉庫・運輸関連業", "倉庫", 9300, 1),
    sector("情報・通信業", "通信", 9400, 8),
    sector("卸売業", "商事", 8000, 7),
    sector("小売業", "百貨店", 8200, 7),
    sector("銀行業", "銀行", 8300, 4),
    sector("証券、商品先物取引業", "証券", 8600, 1),
    sector("保険業", "保険", 8700, 1),
    sector("その他金融業", "リース", 8500, 1),
    sector("不動産業", "地所", 8800, 3),
    sector("サービス業", "サービス", 9600, 8),
];

/// A name's middle is one of each: 青葉, 白波, 星川.
const HEADS: [char; 16] = [
    '青', '白', '朝', '夕', '星', '月', '松', '竹', '梅', '桜', '若', '雪', '春', '秋', '鶴', '藤',
];
const TAILS: [char; 12] = ['葉', '波', '川', '野', '峰', '浜', '風', '空', '森', '島', '里', '橋'];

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

    pub(super) fn name(&mut self, dice: &mut Dice, sector: usize) -> String {
        let trade = SECTORS[sector].trade;
        self.unused(|| format!("架空{}{}{trade}", dice.pick(&HEADS), dice.pick(&TAILS)))
    }

    fn unused(&mut self, mut draw: impl FnMut() -> String) -> String {
        loop {
            let text = draw();
            if self.0.insert(text.clone()) {
                return text;
            }
        }
    }
}

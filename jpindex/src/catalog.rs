//! The indices that are built in. A new one is one line here.

use index_core::Text;
use itertools::Itertools;
use nikkei_hd50::Hd50;
use topix::Topix;
use topix_hd_growth::HdGrowth;
use topix_hd40::Hd40;

use crate::error::error;
use crate::index::{Built, shared};
use crate::rules::Reader;
use crate::wording::suggestion;
use crate::{Index, Result};

type Recipe = fn(&mut Reader) -> Built;

/// Each index's id, and how it is made from its rules.
const INDICES: [(&str, Recipe); 5] = [
    ("topix", |rules| shared(Topix::new(rules.own()?))),
    ("topix-listed-cap", |rules| shared(Topix::listed_cap(rules.own()?))),
    ("topix-hd40", |rules| shared(Hd40::new(rules.own()?))),
    ("topix-hd-growth", |rules| shared(HdGrowth::on_topix(rules.own()?, rules.of("topix")?))),
    ("nikkei-hd50", |rules| shared(Hd50::new(rules.own()?))),
];

impl Index {
    /// A built-in index under its rulebook: `topix`, `topix-listed-cap`, `topix-hd40`,
    /// `topix-hd-growth` or `nikkei-hd50`.
    ///
    /// # Errors
    ///
    /// If there is none of that name.
    pub fn named(name: &str) -> Result<Self> {
        let normal = name.to_lowercase().replace('_', "-");
        let Some((_, recipe)) = INDICES.into_iter().find(|(id, _)| *id == normal) else {
            let nearest = suggestion(&normal, ids());
            return Err(error!(
                Usage,
                "there is no such index. {nearest}The indices are: {ids}.",
                "その名前の指数はありません。{nearest}指数: {ids}。",
                ids = Text::list(ids())
            ));
        };
        Self::from_recipe(recipe)
    }

    /// Every built-in index under its rulebook.
    pub fn all() -> Vec<Self> {
        ids().flat_map(Self::named).collect()
    }
}

pub(crate) fn ids() -> impl Iterator<Item = &'static str> {
    INDICES.into_iter().map(|(id, _)| id)
}

/// One of the workspace's crates.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Package {
    pub(crate) name: &'static str,
    pub(crate) version: &'static str,
    /// For a family, the edition of the rulebook that it follows.
    pub(crate) edition: &'static str,
}

pub(crate) fn packages() -> Vec<Package> {
    let mut packages = vec![
        Package { name: "jpindex", version: env!("CARGO_PKG_VERSION"), edition: "" },
        Package { name: "index-core", version: index_core::VERSION, edition: "" },
        Package { name: "market-data", version: market_data::VERSION, edition: "" },
    ];
    for Index { profile, .. } in Index::all() {
        packages.push(Package {
            name: profile.package,
            version: profile.version,
            edition: profile.edition,
        });
    }
    packages.push(Package { name: "index-file", version: index_file::VERSION, edition: "" });
    packages.into_iter().unique().collect()
}

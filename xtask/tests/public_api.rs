//! Each library's public API as a snapshot, so that a break shows in review.
//!
//! The `unreachable_pub` lint keeps `pub` for what users can reach, so the source alone tells.

use std::collections::BTreeSet;
use std::path::Path;

use syn::visit_mut::VisitMut;
use syn::{Attribute, Fields, ImplItem, Item, Type, Visibility};

const LIBRARIES: [&str; 9] = [
    "index-file",
    "index-portfolio",
    "jpindex",
    "index-core",
    "market-data",
    "topix",
    "topix-hd40",
    "topix-hd-growth",
    "nikkei-hd50",
];

#[test]
fn public_api() {
    for name in LIBRARIES {
        let items =
            items_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"));
        // A private type may share its name with a public one, as `Error` does.
        let hidden = &type_names(&items, false) - &type_names(&items, true);
        // Sorted, so that moving an item to another file changes nothing.
        let printed: BTreeSet<_> =
            items.into_iter().filter_map(|item| public_part(item, &hidden)).map(print).collect();
        insta::assert_snapshot!(name, String::from_iter(printed));
    }
}

/// Modules that are public only for the project's other crates, and are left out of the docs.
const UNPROMISED: [&str; 4] = [
    "jpindex/src/cli",
    "jpindex/src/bin",
    "market-data/src/csv_text.rs",
    "market-data/src/publish.rs",
];

fn items_under(path: &Path) -> Vec<Item> {
    if UNPROMISED.iter().any(|module| path.ends_with(module)) {
        Vec::new()
    } else if path.is_dir() {
        path.read_dir().unwrap().flat_map(|entry| items_under(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap().items
    } else {
        Vec::new()
    }
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

/// The names of the public types and traits, or of the others.
fn type_names(items: &[Item], public: bool) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for item in items {
        let (visibility, name) = match item {
            Item::Struct(item) => (&item.vis, &item.ident),
            Item::Enum(item) => (&item.vis, &item.ident),
            Item::Trait(item) => (&item.vis, &item.ident),
            _ => continue,
        };
        if is_public(visibility) == public {
            names.insert(name.to_string());
        }
    }
    names
}

fn public_part(mut item: Item, hidden: &BTreeSet<String>) -> Option<Item> {
    let is_hidden = |path: &syn::Path| {
        path.segments.last().is_some_and(|last| hidden.contains(&last.ident.to_string()))
    };
    let shown = match &mut item {
        Item::Const(item) => is_public(&item.vis),
        Item::Enum(item) => is_public(&item.vis),
        Item::Fn(item) => is_public(&item.vis),
        Item::Mod(item) => is_public(&item.vis),
        Item::Static(item) => is_public(&item.vis),
        Item::Trait(item) => is_public(&item.vis),
        Item::Type(item) => is_public(&item.vis),
        Item::Use(item) => is_public(&item.vis),
        Item::Struct(item) => {
            match &mut item.fields {
                Fields::Named(fields) => {
                    fields.named =
                        fields.named.iter().filter(|it| is_public(&it.vis)).cloned().collect()
                }
                Fields::Unnamed(fields) => {
                    fields.unnamed =
                        fields.unnamed.iter().filter(|it| is_public(&it.vis)).cloned().collect()
                }
                Fields::Unit => {}
            }
            is_public(&item.vis)
        }
        Item::Impl(item) => {
            item.items.retain(|member| match member {
                ImplItem::Fn(function) => is_public(&function.vis),
                ImplItem::Const(constant) => is_public(&constant.vis),
                _ => false,
            });
            let of_public_type = matches!(&*item.self_ty, Type::Path(own) if !is_hidden(&own.path));
            of_public_type
                && item
                    .trait_
                    .as_ref()
                    .map_or(!item.items.is_empty(), |(_, path, _)| !is_hidden(path))
        }
        // These macros declare public types. An exported one is promised as it is written.
        Item::Macro(item) if item.attrs.iter().any(|it| it.path().is_ident("macro_export")) => true,
        Item::Macro(item) => item
            .mac
            .path
            .segments
            .last()
            .is_some_and(|last| ["rules", "row", "kinds"].iter().any(|name| last.ident == name)),
        _ => false,
    };
    shown.then_some(item)
}

fn print(mut item: Item) -> String {
    Bare.visit_item_mut(&mut item);
    prettyplease::unparse(&syn::File { shebang: None, attrs: Vec::new(), items: vec![item] })
}

/// Strips bodies, and every attribute that promises nothing.
struct Bare;

impl VisitMut for Bare {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        block.stmts.clear();
    }

    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        attributes.retain(|attribute| {
            let is_hidden =
                attribute.path().is_ident("doc") && attribute.meta.require_list().is_ok();
            let kept = ["derive", "non_exhaustive", "serde"];
            is_hidden || kept.iter().any(|name| attribute.path().is_ident(name))
        });
    }
}

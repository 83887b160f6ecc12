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
        let hidden = items.iter().filter_map(hidden_name).collect();
        // Sorted, so that moving an item to another file changes nothing.
        let printed: BTreeSet<_> =
            items.into_iter().filter_map(|item| public_part(item, &hidden)).map(print).collect();
        insta::assert_snapshot!(name, String::from_iter(printed));
    }
}

fn items_under(path: &Path) -> Vec<Item> {
    if path.is_dir() {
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

/// The name of a type or trait that is not public.
fn hidden_name(item: &Item) -> Option<String> {
    let (visibility, name) = match item {
        Item::Struct(item) => (&item.vis, &item.ident),
        Item::Enum(item) => (&item.vis, &item.ident),
        Item::Trait(item) => (&item.vis, &item.ident),
        _ => return None,
    };
    (!is_public(visibility)).then(|| name.to_string())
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
            ["derive", "non_exhaustive", "serde"].iter().any(|name| attribute.path().is_ident(name))
        });
    }
}

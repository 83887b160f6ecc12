//! What an API snapshot promises, one line for each type, field, variant, function and trait.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// An item or a member, without any value that it is given.
#[derive(Default)]
struct Declaration {
    attributes: Vec<TokenStream>,
    head: Vec<TokenTree>,
    body: Option<TokenStream>,
}

impl Declaration {
    fn spelt_attributes(&self) -> impl Iterator<Item = String> {
        self.attributes.iter().map(|attribute| spell(&Vec::from_iter(attribute.clone()), false))
    }

    /// What is hidden from the docs is not promised, so hiding an item is a break.
    fn is_documented(&self) -> bool {
        self.spelt_attributes().all(|attribute| attribute != "doc(hidden)")
    }
}

/// A line that one snapshot has and a later one lacks is a break.
pub(super) fn of(snapshot: &str) -> Result<BTreeSet<String>> {
    let source = snapshot.splitn(3, "---\n").last().unwrap_or_default();
    let tokens = source.parse().map_err(|error| anyhow!("a snapshot is not Rust: {error}"))?;
    let items = declarations(tokens, ';').into_iter().filter(Declaration::is_documented);
    Ok(items.flat_map(of_item).collect())
}

fn of_item(item: Declaration) -> Vec<String> {
    let head = spell(&item.head, false);
    let words: Vec<_> = head.split([' ', '<', '(']).collect();
    let body = item.body.clone().unwrap_or_default();
    match words[..] {
        ["use", ..] => {
            let names = spell(&Vec::from_iter(body), false);
            let names = if names.is_empty() { &head["use ".len()..] } else { &names };
            names.split(", ").map(|name| format!("use {name}")).collect()
        }
        // What these macros declare may grow.
        ["rules!" | "row!" | "kinds!"] => {
            let open = |item| Declaration { attributes: open_attribute(), ..item };
            declarations(body, ';').into_iter().map(open).flat_map(of_item).collect()
        }
        ["macro_rules!", ..] => vec![head],
        ["impl" | "trait", ..] => {
            let members = declarations(body, ';');
            let mut promises = of_members(&head, &members);
            if words[0] == "trait" {
                let required = members.iter().filter(|member| member.body.is_none());
                let required: Vec<_> = required.map(|member| spell(&member.head, false)).collect();
                promises.push(format!("{head} requires only: {}", required.join("; ")));
            }
            promises
        }
        _ => of_type(&item, &head, words.get(1).unwrap_or(&"")),
    }
}

fn open_attribute() -> Vec<TokenStream> {
    "non_exhaustive".parse().into_iter().collect()
}

/// Also of a function or a constant, which has no members.
fn of_type(item: &Declaration, head: &str, name: &str) -> Vec<String> {
    let body = item.body.clone().unwrap_or_default();
    let has_semicolons = body.clone().into_iter().any(|token| is_mark(&token, ';'));
    let members = declarations(body, if has_semicolons { ';' } else { ',' });
    // A tuple struct with private fields is the same to a caller as any other.
    let owner = if head.starts_with("struct") { head.trim_end_matches("()") } else { head };
    let mut promises = of_members(owner, &members);
    let mut is_open = false;
    for attribute in item.spelt_attributes() {
        is_open |= attribute == "non_exhaustive";
        if let Some(derived) = attribute.strip_prefix("derive(") {
            let traits = derived.trim_end_matches(')').split(", ");
            for derived in traits {
                promises.push(format!("impl {derived} for {name}"));
                // `thiserror` derives both.
                if derived == "Error" {
                    promises.push(format!("impl Display for {name}"));
                }
            }
        }
    }
    if !is_open && !members.is_empty() {
        promises.push(format!("{head} has exactly {} members", members.len()));
    }
    promises
}

fn of_members(owner: &str, members: &[Declaration]) -> Vec<String> {
    let mut promises = vec![owner.to_owned()];
    for member in members.iter().filter(|member| member.is_documented()) {
        let mut promise = format!("{owner}: {}", spell(&member.head, false));
        let fields = spell(&Vec::from_iter(member.body.clone().unwrap_or_default()), false);
        if !fields.is_empty() {
            promise += &format!(" {{ {fields} }}");
        }
        promises.push(promise);
    }
    promises
}

/// Each ends at the separator, or with its braces.
fn declarations(tokens: TokenStream, separator: char) -> Vec<Declaration> {
    let mut all = Vec::new();
    let mut next = Declaration::default();
    let mut angles = 0;
    let mut is_value = false;
    let mut tokens = tokens.into_iter();
    while let Some(token) = tokens.next() {
        if is_mark(&token, separator) && angles == 0 {
            all.push(std::mem::take(&mut next));
            is_value = false;
        } else if is_value {
            continue;
        } else if is_mark(&token, '#') {
            if let Some(TokenTree::Group(attribute)) = tokens.next() {
                next.attributes.push(attribute.stream());
            }
        } else if let TokenTree::Group(body) = &token
            && body.delimiter() == Delimiter::Brace
        {
            next.body = Some(body.stream());
            all.push(std::mem::take(&mut next));
        } else if is_mark(&token, '=') && angles == 0 {
            is_value = !next.head.iter().any(|word| word.to_string() == "type");
        } else {
            let is_arrow = next.head.last().is_some_and(|last| is_mark(last, '-'));
            angles += i32::from(is_mark(&token, '<'));
            angles -= i32::from(is_mark(&token, '>') && !is_arrow);
            next.head.push(token);
        }
    }
    all.push(next);
    // `checked by` names a private function of a `rules!`.
    all.retain(|it| it.head.first().is_some_and(|first| first.to_string() != "checked"));
    all
}

/// Leaves out what a caller cannot tell: attributes, the paths of types, and parameters' names.
fn spell(tokens: &[TokenTree], is_parameters: bool) -> String {
    let mut text = String::new();
    let mut rest = tokens;
    while let [token, after @ ..] = rest {
        rest = after;
        match (token, after) {
            (_, [_, after @ ..]) if is_mark(token, '#') => rest = after,
            (TokenTree::Ident(_), [TokenTree::Punct(colon), ..]) if colon.as_char() == ':' => {
                if colon.spacing() == Spacing::Joint {
                    rest = after.get(2..).unwrap_or_default();
                } else if is_parameters {
                    rest = &after[1..];
                } else {
                    push_word(&mut text, token);
                }
            }
            (TokenTree::Ident(word), _) => {
                let is_binding = word == "mut" && (text.is_empty() || text.ends_with(", "));
                if word != "pub" && !is_binding {
                    push_word(&mut text, token);
                }
            }
            (TokenTree::Group(group), _) => {
                let is_round = group.delimiter() == Delimiter::Parenthesis;
                let inner = spell(&Vec::from_iter(group.stream()), is_round);
                text += &if is_round { format!("({inner})") } else { format!("[{inner}]") };
            }
            (TokenTree::Punct(mark), _) => match mark.as_char() {
                mark @ (',' | ':' | ';') => text += &format!("{mark} "),
                mark => text.push(mark),
            },
            (TokenTree::Literal(_), _) => push_word(&mut text, token),
        }
    }
    text.trim_end_matches(", ").to_owned()
}

fn push_word(text: &mut String, word: &TokenTree) {
    if text.ends_with(|last: char| last.is_alphanumeric() || "_>!".contains(last)) {
        text.push(' ');
    }
    *text += &word.to_string();
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lost(before: &str, after: &str) -> Vec<String> {
        Vec::from_iter(&of(before).unwrap() - &of(after).unwrap())
    }

    #[test]
    fn additions_and_respellings_break_nothing() {
        for (before, after) in [
            ("#[non_exhaustive] pub enum A { B }", "#[non_exhaustive] pub enum A { B, C(u8) }"),
            ("#[derive(Clone)] pub struct A();", "pub struct A {} impl Clone for A {}"),
            ("pub fn f(mut a: crate::A) {}", "pub fn f(b: A,) {}"),
            ("impl A { pub fn f() {} pub fn g() {} }", "impl A { fn g() {} } impl A { fn f() {} }"),
            ("pub trait A { fn f(); }", "pub trait A { fn f(); fn g() {} }"),
            ("pub use a::{B, C};", "pub use a::B; pub use d::C;"),
            ("#[doc(hidden)] pub fn f() {}", ""),
            ("pub const A: &[u8] = &[1];", "pub const A: &[u8] = &[1, 2];"),
            ("rules! { struct R { a: u8 = 1; } }", "rules! { struct R { a: u8 = 1; b: u8 = 2; } }"),
        ] {
            assert_eq!(lost(before, after), [""; 0], "{after}");
        }
    }

    #[test]
    fn each_kind_of_break_loses_a_line() {
        for (before, after, line) in [
            ("pub fn f(a: &mut A) {}", "pub fn f(a: &A) {}", "fn f(&mut A)"),
            ("pub fn f() -> M<A, B> {}", "pub fn f() -> M<A, C> {}", "fn f()-> M<A, B>"),
            ("#[derive(Copy)] pub struct A {}", "pub struct A {}", "impl Copy for A"),
            ("pub enum A { B }", "pub enum A { B, C }", "enum A has exactly 1 members"),
            ("pub enum A { B { c: u8 } }", "pub enum A { B { c: i8 } }", "enum A: B { c: u8 }"),
            ("pub struct A { pub b: u8 }", "pub struct A { pub c: u8 }", "struct A: b: u8"),
            ("trait A { fn f(); }", "trait A { fn f(); fn g(); }", "trait A requires only: fn f()"),
            ("pub use a::{B, C};", "pub use a::B;", "use C"),
            ("pub fn f() {}", "#[doc(hidden)] pub fn f() {}", "fn f()"),
            ("impl A { fn f() {} }", "impl A { #[doc(hidden)] fn f() {} }", "impl A: fn f()"),
            ("row! { A(b: u8) { c: u8, } }", "row! { A(b: u8) {} }", "A(u8): c: u8"),
            ("kinds! { A = \"a\", x[]; B = \"b\"; }", "kinds! { A = \"a\"; }", "B"),
        ] {
            assert_eq!(lost(before, after), [line], "{after}");
        }
    }
}

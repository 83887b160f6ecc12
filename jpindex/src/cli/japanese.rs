//! What clap itself says, in Japanese: the frame of the help, and mistakes in the arguments.

use std::error::Error as _;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use super::language::shown;

/// A longer phrase comes before any that starts it.
const FRAME: [(&str, &str); 13] = [
    ("Usage:", "使い方:"),
    ("Commands:", "コマンド:"),
    ("Arguments:", "引数:"),
    ("Options:", "オプション:"),
    ("[default: ", "[既定値: "),
    ("[possible values: ", "[選択肢: "),
    ("Possible values:", "選択肢:"),
    ("Print this message or the help of the given subcommand(s)", "コマンドのヘルプを表示します"),
    ("Print help for the subcommand(s)", "ヘルプを表示するコマンド"),
    ("Print help (see more with '--help')", "ヘルプを表示します（詳しくは --help）"),
    ("Print help (see a summary with '-h')", "ヘルプを表示します（要約は -h）"),
    ("Print help", "ヘルプを表示します"),
    ("Print version", "バージョンを表示します"),
];

/// A page of help, with its colours.
pub(super) fn help(page: &clap::Error) -> String {
    framed(page.render().ansi().to_string())
}

fn framed(mut text: String) -> String {
    for (english, japanese) in FRAME {
        text = text.replace(english, japanese);
    }
    text
}

/// What is wrong with the arguments, and what to try.
pub(super) fn mistake(error: &clap::Error) -> String {
    let quoted = |kind| match error.get(kind) {
        Some(ContextValue::String(one)) if !one.is_empty() => Some(format!("`{one}`")),
        Some(ContextValue::Strings(all)) if !all.is_empty() => {
            Some(format!("`{}`", all.join("`、`")))
        }
        _ => None,
    };
    let argument = quoted(ContextKind::InvalidArg).unwrap_or_default();
    let problem = match (error.kind(), quoted(ContextKind::InvalidValue)) {
        (ErrorKind::InvalidValue | ErrorKind::ValueValidation, None) => {
            format!("{argument} には値が必要です。")
        }
        (_, Some(value)) => format!("{argument} に {value} は指定できません。"),
        (ErrorKind::UnknownArgument, _) => format!("{argument} という引数はありません。"),
        (ErrorKind::InvalidSubcommand, _) => {
            let command = quoted(ContextKind::InvalidSubcommand).unwrap_or_default();
            format!("{command} というコマンドはありません。")
        }
        (ErrorKind::MissingRequiredArgument, _) => format!("{argument} の指定が必要です。"),
        (ErrorKind::MissingSubcommand, _) => "コマンドを指定してください。".to_owned(),
        (ErrorKind::ArgumentConflict, _) => match quoted(ContextKind::PriorArg) {
            Some(other) if other != argument => {
                format!("{argument} と {other} は同時に指定できません。")
            }
            _ => format!("{argument} は1回だけ指定してください。"),
        },
        (ErrorKind::InvalidUtf8, _) => "引数に UTF-8 として読めない文字があります。".to_owned(),
        _ => format!("引数 {argument} の指定が正しくありません。"),
    };

    let mut lines = vec![problem];
    lines.extend(error.source().map(shown));
    let choices = quoted(ContextKind::ValidValue).or(quoted(ContextKind::ValidSubcommand));
    lines.extend(choices.map(|choices| format!("選択肢: {choices}")));
    for kind in
        [ContextKind::SuggestedArg, ContextKind::SuggestedValue, ContextKind::SuggestedSubcommand]
    {
        lines.extend(quoted(kind).map(|nearest| format!("{nearest} のことですか？")));
    }
    lines.extend(error.get(ContextKind::Usage).map(|usage| framed(usage.to_string())));
    lines.push("詳しくは --help を参照してください。".to_owned());
    lines.join("\n  ")
}

//! Why a fetch stopped.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use index_core::{Text, text};

use super::Span;

/// The Japanese of each sentence that an [`Error`] has been given. Its public fields hold only the
/// English, and cannot change their types.
static TRANSLATIONS: Mutex<BTreeMap<String, Text>> = Mutex::new(BTreeMap::new());

/// Why a fetch stopped, with its remedy. No text in it holds the API key or a signed URL.
///
/// Its fields are in English. It displays in Japanese under
/// [`Language::write`](index_core::Language::write).
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has its message")]
pub enum Error {
    Key,
    Address(&'static str),
    Refused { request: String, answer: String },
    OutsidePlan { request: String, window: Span },
    TooFast { request: String, tries: usize },
    Unavailable { request: String, tries: usize, cause: String },
    Unexpected { request: String, cause: String },
    Busy(PathBuf),
    Stopped,
    Manifest { path: PathBuf, problem: String },
    Disk { path: PathBuf, cause: std::io::Error },
    Proxy(&'static str),
    Roots { path: PathBuf, problem: Text },
}

/// A sentence for a field of an [`Error`], which will display it in either language.
pub(super) fn field(sentence: Text) -> String {
    let english = sentence.english().to_owned();
    TRANSLATIONS.lock().unwrap_or_else(PoisonError::into_inner).insert(english.clone(), sentence);
    english
}

/// A [`field`] in both languages. One that a caller wrote is quoted.
fn sentence(field: &str) -> Text {
    let translations = TRANSLATIONS.lock().unwrap_or_else(PoisonError::into_inner);
    translations.get(field).cloned().unwrap_or_else(|| crate::error::quoted(field))
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n  {}", self.problem(), self.remedy())
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(super) fn disk(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |cause| Self::Disk { path: path.to_owned(), cause }
    }

    pub(super) fn address(problem: &'static Text) -> Self {
        field(problem.clone());
        Self::Address(problem.english())
    }

    fn problem(&self) -> Text {
        match self {
            Self::Key => text!(
                "the API key is empty, or has a space or an odd character in it.",
                "API キーが空か、空白や使えない文字を含んでいます。"
            ),
            Self::Address(problem) => text!(
                "the service's address {problem}.",
                "サービスのアドレスは{problem}。",
                problem = sentence(problem)
            ),
            Self::Refused { request, answer } => text!(
                "J-Quants refused {request} with {answer}",
                "J-Quants が `{request}` を拒否しました。{answer}",
                answer = sentence(answer)
            ),
            Self::OutsidePlan { request, window } => text!(
                "{request} is outside your plan, which covers {window}.",
                "`{request}` は、プランで取得できる期間（{window}）の外です。"
            ),
            Self::TooFast { request, tries } => text!(
                "J-Quants still found {request} too fast after {tries} tries.",
                "`{request}` を{tries}回試しましたが、\
                 J-Quants のリクエスト数の制限が解除されません。"
            ),
            Self::Unavailable { request, tries, cause } => text!(
                "{request} failed {tries} times. The last: {cause}",
                "`{request}` に{tries}回失敗しました。最後の原因: {cause}",
                cause = sentence(cause)
            ),
            Self::Unexpected { request, cause } => text!(
                "{request} failed: {cause}",
                "`{request}` に失敗しました。{cause}",
                cause = sentence(cause)
            ),
            Self::Stopped => text!("the fetch was stopped.", "取得を中止しました。"),
            Self::Busy(path) => text!(
                "another fetch is writing to {path}.",
                "別の `fetch` が {path} に書き込み中です。",
                path = path.display()
            ),
            Self::Manifest { path, problem } => text!(
                "{path} {problem}.",
                "{path}: {problem}。",
                path = path.display(),
                problem = sentence(problem)
            ),
            Self::Disk { path, cause } => text!(
                "{path} cannot be used: {cause}.",
                "{path} を使えません（{cause}）。",
                path = path.display(),
                cause = Text::from(cause)
            ),
            Self::Proxy(variable) => text!(
                "{variable} names a proxy that jpindex cannot use.",
                "`{variable}` のプロキシは、jpindex では使えません。"
            ),
            Self::Roots { path, problem } => text!(
                "SSL_CERT_FILE names {path}, which {problem}.",
                "`SSL_CERT_FILE` に指定された {path} は、{problem}。",
                path = path.display()
            ),
        }
    }

    fn remedy(&self) -> Text {
        match self {
            Self::Key => text!(
                "Copy it again from J-Quants' dashboard into JQUANTS_API_KEY.",
                "J-Quants のダッシュボードから `JQUANTS_API_KEY` にコピーし直してください。"
            ),
            Self::Address(_) => text!(
                "Correct JQUANTS_BASE_URL, which ends in /v2, or unset it.",
                "`JQUANTS_BASE_URL` を `/v2` で終わるアドレスに直すか、設定を削除してください。"
            ),
            Self::Refused { .. } => text!(
                "Check JQUANTS_API_KEY, any JQUANTS_BASE_URL, and that your plan is active. If you \
                 gave --plan, leave it out.",
                "`JQUANTS_API_KEY` と、設定していれば `JQUANTS_BASE_URL`、\
                 プランの契約状況を確認してください。`--plan` を指定している場合は外してください。"
            ),
            Self::OutsidePlan { .. } => {
                text!("Change --from and --to.", "`--from` と `--to` を変更してください。")
            }
            Self::TooFast { .. } => text!(
                "Stop other programs that use the key, and try again in five minutes. If you gave \
                 --plan, leave it out.",
                "同じ API キーを使うほかのプログラムを止め、5分後にやり直してください。\
                 `--plan` を指定している場合は外してください。"
            ),
            Self::Unavailable { .. } => text!(
                "Check the network, or try later.",
                "ネットワークを確認するか、時間をおいてやり直してください。"
            ),
            Self::Unexpected { .. } => text!(
                "Check any JQUANTS_BASE_URL or proxy. If they are right, try later, or look for a \
                 newer jpindex.",
                "`JQUANTS_BASE_URL` やプロキシの設定を確認してください。\
                 正しければ、時間をおいてやり直すか、\
                 jpindex の新しいバージョンがないか確認してください。"
            ),
            Self::Stopped => {
                text!("Run it again to go on.", "続けるには、もう一度実行してください。")
            }
            Self::Busy(_) => text!("Wait for it to end.", "終わるまで待ってください。"),
            Self::Manifest { .. } => text!(
                "Use the jpindex that wrote it, or delete it to fetch everything again.",
                "このファイルを作成した jpindex を使うか、\
                 ファイルを削除してすべて取得し直してください。"
            ),
            Self::Disk { .. } => text!(
                "Check the folder's permissions and the free space.",
                "フォルダのアクセス権と空き容量を確認してください。"
            ),
            Self::Proxy(variable) => text!(
                "Set HTTPS_PROXY to an http:// or https:// proxy, or unset {variable} to connect \
                 directly. SOCKS is not supported.",
                "`HTTPS_PROXY` に `http://` か `https://` のプロキシを設定するか、\
                 `{variable}` の設定を削除して直接接続してください。SOCKS には対応していません。"
            ),
            Self::Roots { .. } => text!(
                "Point it to a PEM file of root certificates, or unset it.",
                "ルート証明書の PEM ファイルを指定するか、設定を削除してください。"
            ),
        }
    }
}

/// Why one try of a request failed.
#[derive(Debug)]
pub(super) enum Failure {
    /// 401 or 403.
    Refused(Text),
    /// 400, with the plan's dates.
    OutsidePlan(Span),
    /// 429.
    TooFast,
    /// What another try may mend: 5xx, a time-out, a reply that is cut off.
    Passing(Text),
    /// What it will not.
    Lasting(Text),
}

#[cfg(test)]
mod tests {
    use index_core::Language;

    use super::*;

    #[test]
    fn a_field_is_english_and_the_message_takes_the_language() {
        let cause = field(Text::fixed("it timed out.", "時間内に応答がありませんでした。"));
        assert_eq!(cause, "it timed out.");
        let error = Error::Unavailable { request: "/bulk/get".to_owned(), tries: 6, cause };
        assert_eq!(
            Language::Japanese.write(|| error.to_string()),
            "`/bulk/get` に6回失敗しました。最後の原因: 時間内に応答がありませんでした。\
             \n  ネットワークを確認するか、時間をおいてやり直してください。"
        );
    }
}

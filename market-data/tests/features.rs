//! A file in a format that the build has left out is refused, with the feature that would read it.

use std::fs;
use std::path::Path;

#[test]
fn a_format_is_read_only_with_its_feature() {
    for (file, feature, is_on) in [
        ("prices.parquet", "parquet", cfg!(feature = "parquet")),
        ("prices.xls", "workbooks", cfg!(feature = "workbooks")),
    ] {
        let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(file);
        let folder = tempfile::tempdir().unwrap();
        fs::copy(fixture, folder.path().join(file)).unwrap();
        match market_data::load(&folder) {
            Ok(_) => assert!(is_on, "{file} was read"),
            Err(error) => {
                assert!(!is_on, "{error}");
                assert!(error.to_string().contains(&format!("`{feature}` feature")), "{error}");
            }
        }
    }
}

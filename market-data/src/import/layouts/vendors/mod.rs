//! Files from vendors.

use super::Layout;

pub(super) const LAYOUTS: &[Layout] = &[];

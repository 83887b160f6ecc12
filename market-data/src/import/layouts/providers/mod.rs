//! Files from providers.

use super::Layout;

pub(super) const LAYOUTS: &[Layout] = &[];

//! What an audit finds out.

use fapkc_keygen::keyspace::{Audit, Estimate};

/// All that is known of one key space.
pub struct Point {
    pub audit: Audit,
    pub estimate: Option<Estimate>,
}

//! What the command and the Python package share, so that it is decided and worded once. It is for them
//! alone, and may change with them, but for the types that `docs/compatibility.md` names.
//!
//! The files of this folder hold what only those two need. The rest of the list below is items that the
//! library uses itself, and does not otherwise export.

mod arguments;
mod contents;
mod count_budget;
mod files;
mod notes;
mod pair_counts;
mod pairs;
mod request;
mod result;
mod streams;

pub use self::{
    arguments::{field_orders, given_delays, given_seed, given_shape, given_tau},
    contents::{
        import, is_secret, polynomial_text, read_transfer, states_delay, transfer_with_warning,
    },
    count_budget::{KeyCount, bounds_within, count_within, has_tau_above_h, is_quick_to_count},
    files::{commit_unless, exposed_mode, is_file_text},
    notes::Note,
    pair_counts::{PairCounts, count_nonlinear_halves, count_pairs},
    pairs::{
        PROTECTS_NOTHING, PieceFiles, attack_warning, attacker, decoding_warnings,
        doubt_about_half, doubt_about_piece, pair_behind, piece_of, slow_pieces, terms_in_use,
        verdict_on_pair,
    },
    request::{AuditRequest, count_and_estimate},
    result::{AuditResult, Cell, Counts, Record, estimate_record},
    streams::{decoder, runner},
};
pub use crate::{
    error::{Hint, worded},
    format::{
        save::{is_written_directly, names_descriptor},
        text::pass_through,
    },
    keyspace::{
        bounds::{Bounds, FormBounds},
        space_audit::all_memory_forms,
    },
    pair::function::FunctionValues,
    params::parameter_list,
    stream::{Stream, SymbolShape},
    watch::{Event, watch_this_thread, watched},
    words::counted,
};

//! Which strategy a test starts with, and which follows when one gives up.

use super::settings::{Optimisation, Settings};
use super::tester::Purpose;
use crate::tableau::{Abort, MOST_NODES_PER_DEMAND, Strategy};

/// Up to this many values are spelt out, and kept apart pair by pair.
const MOST_LISTED: u32 = 40;
/// Blocking fills a bound on an individual's neighbours one object at a time. After this many, folding gets a try.
const MOST_PROMOTED: usize = 32;
/// There may be no finite model, so the search for one with a node for each filler ends after this many steps.
const STEPS_FOR_EXPLICIT_MODEL: u64 = 2_000_000;

pub fn first(purpose: &Purpose, settings: &Settings) -> Strategy {
    let features = &purpose.features;
    let most_explicit = match settings.optimisations.has(Optimisation::Counting) {
        false => MOST_NODES_PER_DEMAND,
        true if features.nominals => 5,
        true => 3,
    };
    let is_checked = purpose.wants_finite_model || features.is_approximate();
    Strategy {
        fold: is_checked || features.deep,
        most_explicit,
        most_listed: (!is_checked).then_some(if features.deep { MOST_NODES_PER_DEMAND } else { MOST_LISTED }),
        most_promoted: (features.nominals && features.large_bounds).then_some(MOST_PROMOTED),
        longest_path: None,
        most_steps: None,
        evades: false,
    }
}

/// A search to try before the next strategy. A node for each filler is the last resort, since a model often exists in
/// which like fillers stay alike.
pub fn evasive(failed: Strategy, abort: &Abort) -> Option<Strategy> {
    needs_more_nodes(failed, abort).then_some(Strategy { evades: true, ..failed })
}

pub fn next(failed: Strategy, abort: &Abort, purpose: &Purpose, settings: &Settings) -> Option<Strategy> {
    let first = first(purpose, settings);
    match abort {
        _ if needs_more_nodes(failed, abort) => {
            let most_steps = purpose.wants_finite_model.then_some(STEPS_FOR_EXPLICIT_MODEL);
            Some(Strategy { most_explicit: MOST_NODES_PER_DEMAND, most_steps, ..failed })
        }
        Abort::Unlisted if failed.most_listed == Some(MOST_LISTED) => {
            Some(Strategy { most_listed: Some(MOST_NODES_PER_DEMAND), ..failed })
        }
        Abort::Crowded | Abort::TooLarge if failed.most_promoted.is_some() && !failed.fold => {
            Some(Strategy { fold: true, ..first })
        }
        Abort::Unending(_) if failed.fold && !first.fold => Some(Strategy { most_promoted: None, ..first }),
        _ => None,
    }
}

fn needs_more_nodes(failed: Strategy, abort: &Abort) -> bool {
    matches!(abort, Abort::TooLarge) && failed.most_explicit < MOST_NODES_PER_DEMAND
}

//! Which strategy a test starts with, and which follow when one gives up.

use super::constructs::Construct;
use super::features::Features;
use super::methods::Method;
use super::switches::{Optimisation, Optimisations};
use super::tuning::{
    MOST_NODES_PER_DEMAND, SMALL_DOMAINS, STEPS_FOR_EXPLICIT_MODEL, STEPS_WITHIN_AGGREGATE_LIMITS, Tuning,
};
use crate::kb::Term;
use crate::syntax::node::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// Ends a cycle by merging nodes, not by blocking. What is found is then a finite model, but the search may not end.
    pub fold: bool,
    /// Interacting number restrictions are solved by atomic decomposition, and not by merging.
    pub decomposes: bool,
    /// A lower bound up to this gets one node for each filler.
    pub most_explicit: u32,
    /// A demand for more values than this gets two proxies. The checker then lacks a model.
    pub most_listed: Option<u32>,
    /// Blocking gives up once the NI rule has made this many roots.
    pub most_introduced: Option<usize>,
    /// Every transitive closure must reach its goal in so many steps.
    pub longest_path: Option<u32>,
    /// The search gives up after about this many steps.
    pub most_steps: Option<u64>,
    /// Where the objects that one proxy stands for would have to be told apart, that counts as a clash.
    pub keeps_proxies: bool,
    /// Where a sum or a count would need more fillers than its limit, that counts as a clash.
    pub limits_aggregates: bool,
    pub fillers: Fillers,
    /// The caller wants a finite model, and none is no proof that there is no model.
    seeks_finite_model: bool,
}

/// Where the objects that meet a demand come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fillers {
    New,
    /// A new one is merged into an older one if it can be. That suits a model that is large and easy.
    Reused,
    /// They are chosen among the individuals and so many other objects. That suits one that is small and tight.
    Among(u32),
}

/// The searches for a small model, in the order of their first turns.
pub const SMALL_MODELS: [Fillers; 3] =
    [Fillers::Among(SMALL_DOMAINS[0]), Fillers::Reused, Fillers::Among(SMALL_DOMAINS[1])];

/// Why a strategy gives up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Z3 gave up.
    Arithmetic,
    /// The objects that a proxy stands for would have to be told apart.
    TooLarge,
    /// Atomic decomposition has too many kinds of filler to list, or to count.
    TooManyKinds,
    /// The proxies for many values cannot be copied often enough.
    Unlisted,
    /// The NI rule has reached `Strategy::most_introduced`.
    Crowded,
    /// A sum or a count keeps calling for more fillers of the role at this place.
    Unbounded(Span),
    /// Folding found no finite model within its limits. The terms are those that kept generating nodes, if known.
    Unending(Vec<Term>),
}

impl Strategy {
    pub fn first(features: &Features, seeks_finite_model: bool, using: Optimisations, tuning: &Tuning) -> Strategy {
        let is_checked = seeks_finite_model || features.is_approximate();
        let counts = using.has(Optimisation::Counting);
        let decomposes = counts && features.allow(Method::AtomicDecomposition);
        let has_nominals = features.has(Construct::Nominal);
        let most_listed =
            if features.has(Construct::Path) { tuning.most_listed_beside_paths } else { tuning.most_listed };
        Strategy {
            fold: is_checked || !features.allow(Method::Blocking),
            decomposes,
            most_explicit: match (decomposes, has_nominals) {
                (false, _) => MOST_NODES_PER_DEMAND,
                (true, true) => tuning.most_explicit_beside_nominals,
                (true, false) => tuning.most_explicit,
            },
            most_listed: (counts && !is_checked && features.allow(Method::ValueProxies)).then_some(most_listed),
            most_introduced: (has_nominals && features.has(Construct::LargeBound)).then_some(tuning.most_introduced),
            longest_path: None,
            most_steps: None,
            keeps_proxies: false,
            limits_aggregates: false,
            fillers: Fillers::New,
            seeks_finite_model,
        }
    }

    /// Whether some models are passed over, so that a clash proves nothing.
    pub fn under_approximates(self) -> bool {
        self.longest_path.is_some() || self.keeps_proxies || self.limits_aggregates || self.fillers != Fillers::New
    }

    /// [`Method::SmallModels`], which takes turns with this strategy while its graph keeps growing.
    pub fn for_small_model(self, fillers: Fillers) -> Strategy {
        // Every filler gets a node, so that the checker can see it.
        let (most_explicit, most_listed, most_steps) = (u32::MAX, None, None);
        Strategy { fillers, fold: true, decomposes: false, most_explicit, most_listed, most_steps, ..self }
    }

    /// What to try once this strategy has met the obstacle, in order.
    ///
    /// One that under-approximates settles the test only by finding a model. The first that does not takes over, and
    /// has fallbacks of its own. The list ends in the plain tableau, with a node for each filler and no limit on its
    /// steps, which is complete.
    pub fn fallbacks(self, obstacle: &Obstacle, first: Strategy) -> impl Iterator<Item = Strategy> + use<> {
        use Obstacle::*;
        let has_proxies = self.most_explicit < MOST_NODES_PER_DEMAND;
        let explicit = Strategy {
            most_explicit: MOST_NODES_PER_DEMAND,
            most_steps: self.seeks_finite_model.then_some(STEPS_FOR_EXPLICIT_MODEL),
            ..self
        };
        let may_list_more = self.most_listed.is_some_and(|most| most < MOST_NODES_PER_DEMAND);
        let list = [
            // A model often exists in which like fillers stay alike.
            (*obstacle == TooLarge && has_proxies, Strategy { keeps_proxies: true, ..self }),
            // Each filler gets a node.
            (*obstacle == TooLarge && has_proxies, explicit),
            (*obstacle == Unlisted && may_list_more, Strategy { most_listed: Some(MOST_NODES_PER_DEMAND), ..self }),
            // A finite model may be found sooner than a large bound on an individual's neighbours is filled.
            (
                matches!(obstacle, Crowded | TooLarge) && self.most_introduced.is_some() && !self.fold,
                Strategy { fold: true, ..first },
            ),
            // There may be none, and then blocking runs to its end.
            (matches!(obstacle, Unending(_)) && self.fold && !first.fold, Strategy { most_introduced: None, ..first }),
            // Other choices may have a model with few fillers.
            (
                matches!(obstacle, Unbounded(_)),
                Strategy {
                    limits_aggregates: true,
                    keeps_proxies: true,
                    most_steps: Some(STEPS_WITHIN_AGGREGATE_LIMITS),
                    ..self
                },
            ),
            // Merging needs no arithmetic, and no list of the kinds of filler.
            (
                matches!(obstacle, TooLarge | TooManyKinds) && self.decomposes,
                Strategy { decomposes: false, ..explicit },
            ),
        ];
        list.into_iter().filter_map(|(applies, strategy)| applies.then_some(strategy))
    }
}

//! Atomic decomposition (Ohlbach and Koehler, 1999): solves interacting number restrictions as arithmetic.
//!
//! Fillers are grouped into *kinds* by the demands that they serve and the bounds that they escape. The solver is
//! optimistic: any kind may exist unless it includes a known *nogood*. The caller tests the kinds of a solution,
//! adds a nogood for one that fails, and asks again.

use dashu_int::UBig;
use smallvec::SmallVec;

use crate::concrete::{CountRow, solve_counts};
use crate::plan::Obstacle;
use crate::plan::tuning::MOST_BOUNDS_TO_COMBINE;
use crate::tableau::context::Context;

/// A bit for each demand served, then one for each bound escaped.
pub type Items = u128;
/// Each kind with its number of fillers.
pub type Kinds = Vec<(Items, UBig)>;

pub const MOST_ITEMS: usize = 127;

pub struct Decomposition<'a> {
    cx: &'a Context,
    /// How many fillers each demand needs, and each bound allows.
    needs: Vec<UBig>,
    limits: Vec<UBig>,
    /// For each demand, the bounds on other roles.
    unrelated: Vec<Items>,
    nogoods: Vec<Items>,
    /// The largest kinds that include none of the first `applied` nogoods.
    largest: Vec<Items>,
    applied: usize,
}

enum Attempt {
    Solved(Kinds),
    Impossible,
    Undecided,
}

pub fn members(items: Items) -> impl Iterator<Item = usize> + Clone {
    let rest = std::iter::successors(Some(items), |rest| Some(rest & rest.wrapping_sub(1)));
    rest.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl<'a> Decomposition<'a> {
    /// `counted(demand, bound)` says whether the bound's role covers the demand's, and if so whether it then always counts.
    pub fn new(
        cx: &'a Context,
        needs: Vec<UBig>,
        limits: Vec<UBig>,
        counted: impl Fn(usize, usize) -> Option<bool>,
    ) -> Result<Self, Obstacle> {
        let (demands, bounds) = (needs.len(), limits.len());
        if demands + bounds > MOST_ITEMS {
            return Err(Obstacle::TooManyKinds);
        }
        let escapes = |demand, wanted| {
            (0..bounds)
                .filter(|&bound| counted(demand, bound) == wanted)
                .fold(0, |set: Items, bound| set | 1 << (demands + bound))
        };
        let unrelated = (0..demands).map(|demand| escapes(demand, None)).collect();
        let largest = vec![(1 << (demands + bounds)) - 1];
        let mut decomposition =
            Decomposition { cx, needs, limits, unrelated, nogoods: Vec::new(), largest, applied: 0 };
        for demand in 0..demands {
            members(escapes(demand, Some(true))).for_each(|bound| decomposition.forbid(1 << demand | 1 << bound));
        }
        Ok(decomposition)
    }

    pub fn forbid(&mut self, nogood: Items) {
        self.nogoods.push(nogood);
    }

    /// There can be exponentially many largest kinds, so they follow the nogoods only when they are needed.
    fn apply_next_nogood(&mut self) -> Result<(), Obstacle> {
        let nogood = self.nogoods[self.applied];
        self.applied += 1;
        let ruled_out = self.largest.extract_if(.., |kind| *kind & nogood == nogood);
        let mut smaller: SmallVec<[Items; 8]> =
            ruled_out.flat_map(|kind| members(nogood).map(move |item| kind & !(1 << item))).collect();
        smaller.sort_by_key(|kind| kind.count_zeros());
        for kind in smaller {
            if kind & self.demands() != 0 && !self.largest.iter().any(|other| other & kind == kind) {
                self.largest.push(kind);
            }
        }

        if self.largest.len() > self.cx.tuning.most_kinds { Err(Obstacle::TooManyKinds) } else { Ok(()) }
    }

    fn demands(&self) -> Items {
        (1 << self.needs.len()) - 1
    }

    fn everything(&self) -> Items {
        (1 << (self.needs.len() + self.limits.len())) - 1
    }

    /// The kinds of a solution with their sizes, or else some demands and bounds that have none.
    pub fn solve(&mut self) -> Result<Result<Kinds, Items>, Obstacle> {
        let apart: Kinds =
            (0..self.needs.len()).map(|at| (1 << at | self.unrelated[at], self.needs[at].clone())).collect();
        if self.admits(&apart) {
            return Ok(Ok(apart.into_iter().filter(|(_, size)| !size.is_zero()).collect()));
        }
        if self.limits.len() > MOST_BOUNDS_TO_COMBINE
            && let Some(kinds) = self.escaping_apart()
        {
            return Ok(Ok(self.trimmed(kinds)));
        }
        while self.applied < self.nogoods.len() {
            self.apply_next_nogood()?;
        }
        Ok(match self.attempt(self.everything()) {
            Attempt::Solved(kinds) => Ok(self.trimmed(kinds)),
            Attempt::Impossible => Err(members(self.everything()).fold(self.everything(), |kept, item| {
                if matches!(self.attempt(kept & !(1 << item)), Attempt::Impossible) {
                    kept & !(1 << item)
                } else {
                    kept
                }
            })),
            Attempt::Undecided => self.ask_z3()?.map(|kinds| self.trimmed(kinds)).ok_or(self.everything()),
        })
    }

    /// Fillers of their own for each demand, which escape as many bounds as they may, if that does.
    fn escaping_apart(&self) -> Option<Kinds> {
        let is_allowed = |kind: &Items| self.nogoods.iter().all(|nogood| kind & nogood != *nogood);
        let escape = |kind: Items, bound: usize| Some(kind | 1 << bound).filter(is_allowed).unwrap_or(kind);
        let kind = |demand: usize| members(self.everything() & !self.demands()).fold(1 << demand, escape);
        let kinds = self.needs.iter().enumerate().map(|(demand, need)| (kind(demand), need.clone())).collect();
        self.admits(&kinds).then_some(kinds)
    }

    fn admits(&self, kinds: &Kinds) -> bool {
        let is_allowed = |(items, size): &(Items, UBig)| {
            size.is_zero() || self.nogoods.iter().all(|nogood| items & nogood != *nogood)
        };
        (0..self.needs.len() + self.limits.len()).rev().all(|item| self.is_kept(item, kinds))
            && kinds.iter().all(is_allowed)
    }

    /// Whether the kinds meet one demand, or stay within one bound.
    fn is_kept(&self, item: usize, kinds: &Kinds) -> bool {
        let total = |has_item: bool| {
            kinds.iter().filter(|(items, _)| (items >> item & 1 == 1) == has_item).map(|(_, size)| size).sum::<UBig>()
        };
        match self.needs.get(item) {
            Some(need) => total(true) >= *need,
            None => total(false) <= self.limits[item - self.needs.len()],
        }
    }

    /// Smaller kinds are easier to satisfy, and give better nogoods when they fail.
    fn trimmed(&self, mut kinds: Kinds) -> Kinds {
        for position in 0..kinds.len() {
            for item in members(kinds[position].0) {
                kinds[position].0 &= !(1 << item);
                if !self.is_kept(item, &kinds) {
                    kinds[position].0 |= 1 << item;
                }
            }
        }
        (0..self.needs.len()).for_each(|demand| self.remove_surplus(demand, &mut kinds));
        kinds.retain(|(items, size)| items & self.demands() != 0 && !size.is_zero());
        kinds
    }

    /// Leaves the demand just the fillers that it needs. A bound that was left out because it allows those may allow no more.
    fn remove_surplus(&self, demand: usize, kinds: &mut Kinds) {
        let (mut needed, mut spare) = (self.needs[demand].clone(), Kinds::new());
        for (items, size) in kinds.iter_mut().filter(|(items, _)| items >> demand & 1 == 1) {
            if *size > needed {
                spare.push((*items & !(1 << demand), std::mem::replace(size, needed.clone()) - &needed));
            }
            needed -= &*size;
        }
        kinds.extend(spare);
    }

    /// Tries the cheap methods on the demands and bounds in `only`.
    fn attempt(&self, only: Items) -> Attempt {
        let first_bound = self.needs.len();
        let mut left: Vec<UBig> = self.needs.iter().chain(&self.limits).cloned().collect();
        let counted_by = |kind: Items| !kind & only & !self.demands();
        for demand in members(only & self.demands()).filter(|&demand| !left[demand].is_zero()) {
            let mut serving = self.largest.iter().filter(|&kind| kind >> demand & 1 == 1).peekable();
            if serving.peek().is_none() {
                return Attempt::Impossible;
            }
            let unavoidable = serving.fold(Items::MAX, |all, &kind| all & counted_by(kind));
            if members(unavoidable).any(|bound| left[demand] > self.limits[bound - first_bound]) {
                return Attempt::Impossible;
            }
        }
        if let Some(kinds) = self.greedy(only, left.clone()) {
            return Attempt::Solved(kinds);
        }
        let (mut chosen, mut steps) = (Vec::new(), self.cx.tuning.enumeration_steps);
        match self.enumerate(only, &mut left, &mut chosen, &mut steps) {
            Some(true) => Attempt::Solved(chosen.into_iter().map(|kind| (kind, UBig::ONE)).collect()),
            Some(false) => Attempt::Impossible,
            None => Attempt::Undecided,
        }
    }

    /// The entries of `left` that one more filler in the kind lowers, unless a bound has no room.
    fn uses(&self, kind: Items, only: Items, left: &[UBig]) -> Option<Items> {
        let bounds = !kind & only & !self.demands();
        let served = members(kind & only & self.demands()).filter(|&demand| !left[demand].is_zero());
        members(bounds)
            .all(|bound| !left[bound].is_zero())
            .then(|| served.fold(bounds, |set, demand| set | 1 << demand))
    }

    fn greedy(&self, only: Items, mut left: Vec<UBig>) -> Option<Kinds> {
        let mut kinds = Vec::new();
        while let Some(demand) = members(only & self.demands()).find(|&demand| !left[demand].is_zero()) {
            let serving = self.largest.iter().filter(|&kind| kind >> demand & 1 == 1);
            let options = serving.filter_map(|&kind| Some((kind, self.uses(kind, only, &left)?)));
            let (kind, used) =
                options.max_by_key(|(kind, used)| ((used & self.demands()).count_ones(), kind.count_ones()))?;
            let size = members(used).map(|item| &left[item]).min()?.clone();
            members(used).for_each(|item| left[item] -= &size);
            kinds.push((kind, size));
        }
        Some(kinds)
    }

    /// Adds one filler at a time. None if the steps run out.
    fn enumerate(&self, only: Items, left: &mut [UBig], chosen: &mut Vec<Items>, steps: &mut u32) -> Option<bool> {
        let Some(demand) = members(only & self.demands()).find(|&demand| !left[demand].is_zero()) else {
            return Some(true);
        };
        for &kind in self.largest.iter().filter(|&kind| kind >> demand & 1 == 1) {
            *steps = steps.checked_sub(1).filter(|_| chosen.len() < 32)?;
            let Some(used) = self.uses(kind, only, left) else { continue };
            members(used).for_each(|item| left[item] -= UBig::ONE);
            chosen.push(kind);
            if self.enumerate(only, left, chosen, steps)? {
                return Some(true);
            }
            chosen.pop();
            members(used).for_each(|item| left[item] += UBig::ONE);
        }
        Some(false)
    }

    fn ask_z3(&self) -> Result<Option<Kinds>, Obstacle> {
        let row = |(item, bound): (usize, &UBig)| {
            let at_least = item < self.needs.len();
            let kinds = (0..self.largest.len()).filter(|&at| (self.largest[at] >> item & 1 == 1) == at_least).collect();
            CountRow { columns: kinds, at_least, bound: bound.clone() }
        };
        let rows: Vec<CountRow> = self.needs.iter().chain(&self.limits).enumerate().map(row).collect();
        let sizes = solve_counts(self.largest.len(), &rows, &self.cx.stop).ok_or(Obstacle::TooManyKinds)?;
        Ok(sizes.map(|sizes| self.largest.iter().copied().zip(sizes).filter(|(_, size)| !size.is_zero()).collect()))
    }
}

//! What holds of one value in all models: the few that it can be, or its bounds, or that it has none.
//!
//! Models only propose. Whatever is claimed is proved by a search that finds no model against it.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::constraint::{exactly, unary};
use super::reach::{Bound, Sample};
use crate::kb::condition::Condition;
use crate::model::Datum;
use crate::plan::tuning::{
    JUMPS_WITHOUT_BOUND, MOST_POSSIBILITIES, MOST_ROUNDS_FOR_A_BOUND, PRECISION_OF_CURVED_BOUNDS, ROUNDS_BEFORE_JUMPS,
};
use crate::syntax::predicate::{Domain, Predicate, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    Fixed(Datum),
    /// Each of these is possible, and nothing else. Numbers come first, in order.
    OneOf(Vec<Datum>),
    /// A number within the bounds. With neither, nothing is claimed.
    Between {
        lower: Option<Bound>,
        upper: Option<Bound>,
    },
    /// It can be a number as high or as low as one likes, or any string or symbol but a few.
    Free,
}

pub enum Found {
    Nothing,
    Model(Sample),
    Unknown,
}

/// A set of models, in each of which the value exists.
pub trait Models {
    type Error;

    /// Looks for one in which the condition does not hold of the value.
    fn against(&mut self, condition: Condition) -> Result<Found, Self::Error>;

    /// Whether the constraints of the last one that was found leave the value no bound on that side.
    fn is_unbounded(&mut self, is_upper: bool) -> bool;
}

/// The end of a value's range on one side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// No model goes beyond it. If it is tight, models reach it, or come as near as one likes where it is strict.
    Bounded {
        bound: Bound,
        is_tight: bool,
    },
    Unbounded,
    Unknown,
}

/// What the models so far have shown of one value.
pub struct Survey<'a, M> {
    models: &'a mut M,
    seen: Vec<Datum>,
    /// As in [`Sample::reach`], of all of them.
    reach: Option<[Option<Bound>; 2]>,
    is_infinite: bool,
    is_arbitrary: bool,
    is_curved: bool,
}

impl Extent {
    pub const OPEN: Extent = Extent::Between { lower: None, upper: None };

    /// What it says of the value, if it restricts that.
    pub fn condition(&self) -> Option<Condition> {
        match self {
            Extent::Fixed(datum) => Some(unary(exactly(datum))),
            Extent::OneOf(data) => Some(any_of(data)),
            Extent::Between { lower: None, upper: None } | Extent::Free => None,
            Extent::Between { lower, upper } => {
                let ends = [(lower, false), (upper, true)].into_iter();
                Some(Condition::All(
                    ends.filter_map(|(end, side)| Some(unary(end.as_ref()?.predicate(side)))).collect(),
                ))
            }
        }
    }

    /// The lower or the upper bound that it amounts to.
    pub fn bound(&self, is_upper: bool) -> Option<Bound> {
        let of = |datum: &Datum| match datum {
            Datum::Value(Value::Number(value)) => Some(Bound { value: value.clone(), strict: false }),
            Datum::Root(root) => Some(Bound { value: root.decimals()[usize::from(is_upper)].clone(), strict: true }),
            Datum::Value(_) => None,
        };
        match self {
            Extent::Fixed(datum) => of(datum),
            Extent::OneOf(data) => (data.iter().map(of).collect::<Option<Vec<Bound>>>()?.into_iter())
                .reduce(|one, other| if other.is_wider(&one, is_upper) { other } else { one }),
            Extent::Between { lower, upper } => if is_upper { upper } else { lower }.clone(),
            Extent::Free => None,
        }
    }
}

fn any_of(data: &[Datum]) -> Condition {
    let written = data.iter().filter_map(|own| if let Datum::Value(own) = own { Some(own.clone()) } else { None });
    let roots = data.iter().filter(|own| matches!(own, Datum::Root(_))).map(exactly);
    let mut cases: Vec<Condition> = [Predicate::one_of(written)].into_iter().chain(roots).map(unary).collect();
    if cases.len() == 1 { cases.remove(0) } else { not(Condition::All(cases.into_iter().map(not).collect())) }
}

fn not(condition: Condition) -> Condition {
    Condition::Not(Box::new(condition))
}

impl<'a, M: Models> Survey<'a, M> {
    pub fn new(models: &'a mut M, first: Sample) -> Self {
        let mut survey =
            Survey { models, seen: Vec::new(), reach: None, is_infinite: false, is_arbitrary: false, is_curved: false };
        survey.note(first);
        survey
    }

    /// Takes in a sample from one of the models.
    pub fn note(&mut self, sample: Sample) {
        self.seen.extend((!self.seen.contains(&sample.datum)).then_some(sample.datum));
        self.is_infinite |= sample.is_infinite;
        self.is_arbitrary |= sample.is_infinite && sample.reach.is_none();
        self.is_curved = sample.is_curved;
        let Some(reach) = sample.reach else { return };
        for (side, (known, new)) in self.reach.get_or_insert(reach.clone()).iter_mut().zip(reach).enumerate() {
            *known =
                known.take().zip(new).map(|(known, new)| if new.is_wider(&known, side == 1) { new } else { known });
        }
    }

    /// Whether the condition holds in all models, if that can be told.
    fn always(&mut self, condition: Condition) -> Result<Option<bool>, M::Error> {
        Ok(match self.models.against(condition)? {
            Found::Nothing => Some(true),
            Found::Unknown => None,
            Found::Model(sample) => {
                self.note(sample);
                Some(false)
            }
        })
    }

    /// All possible values, numbers first and in order, unless there are more than `most` or that cannot be told.
    pub fn possibilities(&mut self, most: usize) -> Result<Option<Vec<Datum>>, M::Error> {
        while !self.is_infinite && self.seen.len() <= most {
            let count = self.seen.len();
            match self.always(any_of(&self.seen))? {
                Some(true) => {
                    let mut all = self.seen.clone();
                    all.sort_by_cached_key(|own| {
                        let below = Extent::Fixed(own.clone()).bound(false).map(|bound| bound.value);
                        (below.is_none(), below, own.clone())
                    });
                    return Ok(Some(all));
                }
                Some(false) if self.seen.len() > count => {}
                _ => break,
            }
        }
        Ok(None)
    }

    pub fn extent(mut self) -> Result<Extent, M::Error> {
        if let Some(mut all) = self.possibilities(MOST_POSSIBILITIES)? {
            return Ok(if all.len() == 1 { Extent::Fixed(all.remove(0)) } else { Extent::OneOf(all) });
        }
        let is_free = |survey: &Self| survey.is_arbitrary || matches!(survey.reach, Some([None, None]));
        let has_others = self.seen.iter().any(|own| matches!(own, Datum::Value(own) if own.domain() != Domain::Real));
        if is_free(&self) || has_others || self.always(unary(Predicate::any(Domain::Real)))? != Some(true) {
            return Ok(if is_free(&self) { Extent::Free } else { Extent::OPEN });
        }
        let ends = [self.end(false)?, self.end(true)?];
        let [lower, upper] =
            ends.clone().map(|end| if let End::Bounded { bound, .. } = end { Some(bound) } else { None });
        Ok(if ends == [End::Unbounded, End::Unbounded] { Extent::Free } else { Extent::Between { lower, upper } })
    }

    /// The value must be a number in all models.
    ///
    /// Asks for a model beyond all so far, until there is none. That may take many small steps, or never end, so later
    /// every other question jumps: far out until one meets a bound, and then to a simple number short of that bound.
    pub fn end(&mut self, is_upper: bool) -> Result<End, M::Error> {
        let (mut proved, mut jumps): (Option<Bound>, usize) = (None, 0);
        for round in 0..MOST_ROUNDS_FOR_A_BOUND {
            let Some(reach) = &self.reach else { break };
            let Some(reached) = reach[usize::from(is_upper)].clone() else { return Ok(End::Unbounded) };
            let is_step = round < ROUNDS_BEFORE_JUMPS || round % 2 == 0;
            let trial = match &proved {
                Some(bound) if !bound.is_wider(&reached, is_upper) => {
                    return Ok(End::Bounded { bound: reached, is_tight: true });
                }
                Some(bound) if bound.value == reached.value => reached,
                Some(bound) if self.is_curved && !bound.strict && is_step => Bound { strict: true, ..bound.clone() },
                Some(bound) if self.is_curved && is_near(&reached.value, &bound.value) && bound.strict => break,
                _ if is_step => reached,
                Some(bound) => Bound { value: between(&reached.value, &bound.value, round % 4 == 1), strict: false },
                None if jumps == 2 && self.is_curved && self.models.is_unbounded(is_upper) => {
                    return Ok(End::Unbounded);
                }
                None if jumps == JUMPS_WITHOUT_BOUND => break,
                None => {
                    jumps += 1;
                    let far = RBig::from((reached.value.abs().ceil() + 2_u8).pow(2));
                    Bound { value: if is_upper { far } else { -far }, strict: false }
                }
            };
            match self.always(unary(trial.predicate(is_upper)))? {
                Some(true) => proved = Some(trial),
                Some(false) => {}
                None => break,
            }
        }
        Ok(proved.map_or(End::Unknown, |bound| End::Bounded { bound, is_tight: false }))
    }
}

fn is_near(one: &RBig, other: &RBig) -> bool {
    (one - other).abs() * RBig::from(PRECISION_OF_CURVED_BOUNDS)
        <= other.clone().abs().max(RBig::ONE / RBig::from(PRECISION_OF_CURVED_BOUNDS))
}

/// The simplest number strictly between the two, or else in the middle third.
fn between(one: &RBig, other: &RBig, anywhere: bool) -> RBig {
    let margin = if anywhere { RBig::ZERO } else { (other - one) / RBig::from(3) };
    let (one, other) = (one + &margin, other - margin);
    RBig::simplest_in(one.clone().min(other.clone()), one.max(other))
}

//! Sets of objects as one object sees them, so that a billion like objects cost no more than one.
//!
//! Seen from an object x, the objects of an element fall into classes by how many of their leading copy numbers are the
//! same as x's. Every role term leads from x to whole classes, because nothing tells their members apart.

use std::ops::RangeInclusive;

use dashu_int::UBig;

use super::interpretation::{Element, Model, Orbit, Target};
use crate::syntax::names::RoleName;

pub struct Orbits {
    /// For each element, those on its chain of owners that stand for several objects, outermost first.
    chains: Vec<Vec<usize>>,
    counts: Vec<UBig>,
}

impl Orbits {
    /// None if an element has no objects, or a later one for its owner.
    pub fn new(model: &Model) -> Option<Orbits> {
        let mut chains: Vec<Vec<usize>> = Vec::with_capacity(model.elements.len());
        for (index, element) in model.elements.iter().enumerate() {
            let mut chain = element
                .owner
                .map_or(Some(Vec::new()), |owner| chains.get(owner).cloned())
                .filter(|_| !element.count.is_zero())?;
            chain.extend((!element.count.is_one()).then_some(index));
            chains.push(chain);
        }
        Some(Orbits { chains, counts: model.elements.iter().map(|element| element.count.clone()).collect() })
    }

    /// How many copy numbers the two elements have in common.
    pub fn shared(&self, one: usize, other: usize) -> usize {
        self.chains[one].iter().zip(&self.chains[other]).take_while(|(one, other)| one == other).count()
    }

    /// The objects that a link leads to. From an element to itself, that is the object itself.
    pub fn linked(&self, from: usize, element: usize) -> Orbit {
        Orbit::Objects { element, agreeing: self.shared(from, element) }
    }

    /// All the links of the element at `from`, the implied ones too.
    pub fn links(&self, element: &Element, from: usize) -> Vec<(RoleName, Orbit)> {
        let orbit = |target: &Target| match target {
            Target::Element(element) => self.linked(from, *element),
            Target::Datum(datum) => Orbit::Value(datum.clone()),
        };
        element.links.iter().map(|(role, to)| (*role, orbit(to))).chain(element.implied_links.iter().cloned()).collect()
    }

    pub fn everything(&self, from: usize) -> impl Iterator<Item = Orbit> {
        (0..self.chains.len()).flat_map(move |element| classes(element, 0..=self.shared(from, element)))
    }

    pub fn total(&self, element: usize) -> UBig {
        self.chains[element].iter().map(|&owner| &self.counts[owner]).product()
    }

    pub fn size(&self, from: usize, orbit: &Orbit) -> UBig {
        let &Orbit::Objects { element, agreeing } = orbit else { return UBig::ONE };
        let differs = agreeing < self.shared(from, element);
        let choices = self.chains[element].iter().enumerate().skip(agreeing);
        choices.map(|(at, &owner)| &self.counts[owner] - UBig::from(differs && at == agreeing)).product()
    }

    /// What x sees of `second`, which is seen from the objects of `middle` that agree with x on `first` numbers.
    pub fn compose(&self, from: usize, (middle, first): (usize, usize), second: &Orbit, into: &mut Vec<Orbit>) {
        let &Orbit::Objects { element, agreeing: second } = second else { return into.push(second.clone()) };
        let most = self.shared(from, element);
        let (first_differs, second_differs) =
            (first < self.shared(from, middle), second < self.shared(middle, element));
        let least = first.min(second);
        let differences = usize::from(first_differs && first == least) + usize::from(second_differs && second == least);
        into.extend(match differences {
            0 => classes(element, least.min(most)..=most),
            1 => classes(element, least..=least),
            // Two changes of one number may cancel out, and among two copies they must.
            _ => classes(
                element,
                least + usize::from(self.counts[self.chains[element][least]] == UBig::from(2_u8))..=most,
            ),
        });
    }
}

fn classes(element: usize, agreeing: RangeInclusive<usize>) -> impl Iterator<Item = Orbit> {
    agreeing.map(move |agreeing| Orbit::Objects { element, agreeing })
}

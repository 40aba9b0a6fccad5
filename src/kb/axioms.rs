//! Builds the normalised knowledge base from the axioms.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use dashu_int::UBig;
use fixedbitset::FixedBitSet;

use super::definitions::Definitions;
use super::role_id::RoleId;
use super::roles::{Restricted, RoleAxioms, RoleBox};
use super::shape::Shape;
use super::term::{RootName, Term};
use super::terms::Terms;
use super::translator::{Translation, Translator};
use super::{ABox, Cause, Inclusion, Kb, Normalisation, Signature};
use crate::syntax::ast::{Axiom, ConceptKind, PathRelation, RoleKind, RoleSorts, Sort, Told};
use crate::syntax::names::{ConceptName, GroupName, IndividualName, RoleName};
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};

/// Longer lists of disjoint concepts are told apart by their positions, in binary, and not pair by pair.
const LONGEST_PAIRWISE_LIST: usize = 8;

pub(super) struct Builder<'a> {
    pub translation: Translation<'a>,
    pub roles: RoleAxioms,
    pub helper_roles: u32,
    pub restricted: Vec<Restricted>,
    pub approximations: Vec<Cause>,
    inclusions: Vec<Inclusion>,
    abox: ABox,
    groups: BTreeMap<GroupName, (Vec<ConceptName>, Span)>,
    disjoint_lists: u32,
    unique_names: bool,
    anonymous: Vec<IndividualName>,
}

impl Kb {
    /// `unique_names` holds unless an axiom says otherwise. Rules and closures are passed over.
    pub fn new(axioms: &[Told], sorts: Arc<RoleSorts>, unique_names: bool, steps: Normalisation) -> (Kb, Translator) {
        let terms = Terms::default();
        let signature = signature(axioms);
        let mut translator =
            Translator::new(Definitions::find(axioms, steps.unfold), sorts.clone(), attributes(axioms));
        let mut builder = Builder {
            translation: translator.to(&terms),
            roles: RoleAxioms::default(),
            helper_roles: 0,
            restricted: Vec::new(),
            approximations: Vec::new(),
            inclusions: Vec::new(),
            abox: ABox::default(),
            groups: BTreeMap::new(),
            disjoint_lists: 0,
            unique_names,
            anonymous: Vec::new(),
        };
        builder.roles.functional.push((RoleId::SPY, Span::default()));
        for (position, told) in axioms.iter().enumerate() {
            if !builder.translation.state.definitions.axioms.contains(&position) {
                builder.add(&told.axiom, told.span);
            }
        }
        builder.finish_groups();
        builder.finish_restricted();
        let Builder { roles, mut approximations, inclusions, mut abox, unique_names, anonymous, .. } = builder;
        abox.unique_names = unique_names;
        abox.anonymous = anonymous.into_iter().collect();
        let roles = RoleBox::new(roles, terms.derived_roles.clone(), &mut approximations);
        let (absorb, rules) = (steps.absorb, OnceLock::new());
        (
            Kb {
                terms,
                roles,
                inclusions,
                abox,
                signature,
                approximations,
                profile: Default::default(),
                sorts,
                absorb,
                rules,
            },
            translator,
        )
    }

    /// The step along a role.
    pub fn attribute_step(&self, role: RoleId) -> super::Step {
        self.terms.edge(role, self.sort_of(role))
    }

    /// What the fillers of the role can be.
    pub fn sort_of(&self, role: RoleId) -> Sort {
        match role.name() {
            Some(name) => self.sorts.of(name),
            None if role.is_derived_attribute() => Sort::Value,
            None if role.is_inverse() || role == RoleId::SPY => Sort::Object,
            None if self.sorts.0.iter().all(|&sort| sort == Sort::Object) => Sort::Object,
            None => Sort::Both,
        }
    }
}

impl Builder<'_> {
    fn add(&mut self, axiom: &Axiom, span: Span) {
        match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) | Axiom::DeclareIndividual(_) => {}
            Axiom::Rule(..) | Axiom::CloseRole(..) | Axiom::CloseRoleFillers(..) => {}
            Axiom::Anonymous(name) => self.anonymous.push(*name),
            Axiom::UniqueNames(assumed) => self.unique_names = *assumed,
            Axiom::Implies(left, right) | Axiom::Equivalent(left, right) => {
                let (left, right) = (self.translation.objects(left), self.translation.objects(right));
                self.include(left, right, span);
                if matches!(axiom, Axiom::Equivalent(..)) {
                    self.include(right, left, span);
                }
            }
            Axiom::Disjoint(concepts) => {
                let members: Vec<Term> = concepts.iter().map(|concept| self.translation.objects(concept)).collect();
                self.separate(&members, span);
            }
            Axiom::InGroup(name, group) => self.groups.entry(*group).or_insert((Vec::new(), span)).0.push(*name),
            Axiom::RoleInclusion(sub, sup) => self.include_role(sub, sup, span),
            Axiom::RoleEquivalence(left, right) => self.equate_roles(left, right, span),
            Axiom::Functional(role) => self.make_functional(role, span),
            Axiom::Transitive(role) => self.include_role(&RoleKind::Compose(vec![role.clone(); 2]).into(), role, span),
            Axiom::Reflexive(role) => self.include_role(&RoleKind::Identity.into(), role, span),
            Axiom::RoleDomain(role, concept) => self.restrict_domain(role, concept, span),
            Axiom::RoleRange(role, concept) => self.restrict_range(role, concept, span),
            Axiom::AtLeastInstances(count, concept) => {
                let enough = self.translation.has_instances(count.clone(), concept);
                self.abox.instances.push((RootName::SpyPoint, enough));
            }
            Axiom::AtMostInstances(count, concept) if count.is_zero() => {
                let members = self.translation.objects(concept);
                self.include(members, Term::BOTTOM, span);
            }
            Axiom::AtMostInstances(count, concept) => {
                let too_many = self.translation.has_instances(count + UBig::ONE, concept);
                self.abox.instances.push((RootName::SpyPoint, !too_many));
                self.abox.size_limits.push((count.clone(), self.translation.objects(concept)));
            }
            Axiom::Assert(assertion) => self.translation.assert(assertion, &mut self.abox),
            Axiom::AllDifferent(names) => self.distinguish(names),
        }
    }

    pub(super) fn include(&mut self, sub: Term, sup: Term, span: Span) {
        if sub != Term::BOTTOM && sup != Term::TOP && sub != sup {
            self.inclusions.push(Inclusion { sub, sup, span });
        }
    }

    fn separate(&mut self, members: &[Term], span: Span) {
        let terms = self.translation.terms;
        self.disjoint_lists += 1;
        for (position, &member) in members.iter().enumerate() {
            if members.len() > LONGEST_PAIRWISE_LIST {
                self.include(member, self.position_in_list(position, members.len()), span);
            } else {
                members[..position]
                    .iter()
                    .for_each(|&other| self.include(terms.and([member, other]), Term::BOTTOM, span));
            }
        }
    }

    fn distinguish(&mut self, names: &[IndividualName]) {
        self.disjoint_lists += 1;
        for (position, &name) in names.iter().enumerate() {
            let root = RootName::Individual(name);
            if names.len() > LONGEST_PAIRWISE_LIST * LONGEST_PAIRWISE_LIST {
                self.abox.instances.push((root, self.position_in_list(position, names.len())));
            } else {
                self.abox
                    .links
                    .extend(names[..position].iter().map(|&other| (root, RootName::Individual(other), !Term::SAME)));
            }
        }
    }

    fn position_in_list(&self, position: usize, length: usize) -> Term {
        let terms = self.translation.terms;
        let digit =
            |bit| terms.intern(Shape::Digit { list: self.disjoint_lists, bit }).negated_if(position >> bit & 1 == 0);
        terms.and((0..=length.ilog2()).map(digit))
    }

    fn finish_groups(&mut self) {
        for (mut names, span) in std::mem::take(&mut self.groups).into_values() {
            names.sort_unstable();
            names.dedup();
            let members: Vec<Term> = names.into_iter().map(|name| self.translation.name(name)).collect();
            self.separate(&members, span);
        }
    }
}

fn attributes(axioms: &[Told]) -> FixedBitSet {
    let mut attributes = FixedBitSet::new();
    for told in axioms {
        if let Axiom::Functional(role) = &told.axiom
            && let RoleKind::Name(name) = **role
        {
            attributes.grow_and_insert(name.0 as usize);
        }
    }
    attributes
}

fn signature(axioms: &[Told]) -> Signature {
    let [mut concepts, mut roles, mut individuals] = [const { FixedBitSet::new() }; 3];
    let mut has_agreements = false;
    for told in axioms {
        Piece::Axiom(&told.axiom).walk(|piece| match piece {
            Piece::Concept(concept) => {
                has_agreements |= matches!(**concept, ConceptKind::Paths(PathRelation::Agree, ..))
            }
            Piece::Name(Mention::Concept(name)) => concepts.grow_and_insert(name.0 as usize),
            Piece::Name(Mention::Role(name)) => roles.grow_and_insert(name.0 as usize),
            Piece::Name(Mention::Individual(name)) if !name.is_fresh() => individuals.grow_and_insert(name.0 as usize),
            _ => {}
        });
    }
    Signature {
        has_agreements,
        concepts: concepts.ones().map(|index| ConceptName(index as u32)).collect(),
        roles: roles.ones().map(|index| RoleName(index as u32)).collect(),
        individuals: individuals.ones().map(|index| IndividualName(index as u32)).collect(),
    }
}

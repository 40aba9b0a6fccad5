//! Runs the statements of a part in order. Rules and closures become assertions, and each inquiry sees what precedes it.

mod guesses;

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::answers::{Answer, Cause, Realization, ValueTable};
use super::inquiries::{Closure, Members};
use super::islands::{Hints, Islands};
use super::reasoner::Reasoner;
use super::settings::Settings;
use super::told_fillers::ToldFillers;
use crate::syntax::ast::{
    Assertion, AssertionKind, Axiom, Concept, Inquiry, Part, Question, Retrieval, Role, RoleSorts, Statement,
    StatementKind, Told,
};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};

pub struct Script {
    /// As told, but for closures, each of which stands as the assertion that it came to.
    pub axioms: Vec<Told>,
    /// The position of each closure among the axioms, with what the axioms before it prove for it to say what it does.
    pub premises: Vec<(usize, Assertion)>,
    pub sorts: Arc<RoleSorts>,
    pub settings: Settings,
    reasoner: Option<Reasoner>,
    /// A reasoner that also has the individuals which only the last inquiry mentions.
    extended: Option<(Vec<IndividualName>, Reasoner)>,
    told_fillers: ToldFillers,
    /// The closures that stand as guesses, in order, each with its position among the premises.
    guesses: Vec<(usize, Axiom)>,
    /// Some guess lists fillers while names may coincide, so only a model that keeps all names apart confirms it.
    needs_names_apart: bool,
    /// Such a model costs a test of the whole, and is sought once only.
    has_tried_names_apart: bool,
    /// Inside, none if the axioms have been found not to be divisible.
    islands: Option<Option<Islands>>,
    hints: Hints,
}

impl Script {
    pub fn new(axioms: Vec<Told>, sorts: Arc<RoleSorts>, settings: &Settings) -> Script {
        let (premises, reasoner, extended, told_fillers, guesses, islands, hints) = Default::default();
        Script {
            axioms,
            premises,
            sorts,
            settings: settings.clone(),
            reasoner,
            extended,
            told_fillers,
            guesses,
            needs_names_apart: false,
            has_tried_names_apart: false,
            islands,
            hints,
        }
    }

    /// The knowledge base at the end of the part.
    pub fn of_part(part: &Part, settings: &Settings) -> Answer<Script> {
        let mut script = Script::new(Vec::with_capacity(part.statements.len()), part.sorts.clone(), settings);
        part.statements.iter().try_for_each(|statement| script.tell(statement))?;
        script.confirm_guesses().map(|()| script)
    }

    /// Says that nothing but consistency, values and the inquiries among these statements is likely to be asked.
    pub fn foresee(&mut self, statements: &[Statement]) {
        self.hints.foresee(statements);
    }

    /// Passes over an inquiry.
    pub fn tell(&mut self, statement: &Statement) -> Answer<()> {
        let StatementKind::Tell(axioms) = &statement.kind else { return Ok(()) };
        axioms.iter().try_for_each(|axiom| self.add(axiom, statement.span))
    }

    fn add(&mut self, axiom: &Axiom, span: Span) -> Answer<()> {
        let axiom = match axiom {
            Axiom::CloseRole(individual, role) | Axiom::CloseRoleFillers(individual, role) => {
                let guess = self.guess(axiom, *individual, role);
                self.guesses.extend(guess.is_some().then(|| (self.premises.len(), axiom.clone())));
                let Closure { premise, limit } = guess.map_or_else(|| self.close(axiom, *individual, role), Ok)?;
                self.premises.push((self.axioms.len(), instance(*individual, premise)));
                Axiom::Assert(instance(*individual, limit))
            }
            // These take consequences away, so a model that is found after them confirms nothing before them.
            Axiom::UniqueNames(_) | Axiom::Anonymous(_) => self.confirm_guesses().map(|()| axiom.clone())?,
            other => other.clone(),
        };
        let told = Told { axiom, span };
        self.hints.is_growing |= self.islands.is_some();
        let islands = self.islands.take().flatten();
        self.islands = islands.and_then(|mut islands| islands.add(&told).then_some(Some(islands)));
        self.axioms.push(told);
        (self.reasoner, self.extended) = (None, None);
        Ok(())
    }

    fn close(&mut self, closure: &Axiom, individual: IndividualName, role: &Role) -> Answer<Closure> {
        let lists = matches!(closure, Axiom::CloseRoleFillers(..));
        let close = |reasoner: &mut Reasoner| match lists {
            _ if !reasoner.consistent()? => Ok(Closure::idle(role)),
            true => reasoner.close_role_fillers(individual, role),
            false => reasoner.close_role(individual, role),
        };
        match self.islands()?.and_then(|islands| islands.for_fillers(individual, role, lists)) {
            Some(reasoner) => close(reasoner),
            None => close(self.reasoner_with(Piece::Axiom(closure))?),
        }
    }

    /// None unless they can tell whether the axioms are consistent.
    fn islands(&mut self) -> Answer<Option<&mut Islands>> {
        self.confirm_guesses().map(|()| self.islands_with_guesses())
    }

    fn islands_with_guesses(&mut self) -> Option<&mut Islands> {
        let Script { axioms, sorts, settings, hints, .. } = self;
        let islands = self.islands.get_or_insert_with(|| Islands::new(axioms, sorts, settings, hints));
        islands.take_if(|islands| islands.consistent().is_none());
        islands.as_mut()
    }

    /// The reasoner for the whole, if it already knows what the islands would have to be solved for.
    fn decided(&mut self) -> Option<&mut Reasoner> {
        self.reasoner.as_mut().filter(|reasoner| reasoner.consistent.is_some())
    }

    pub fn consistent(&mut self) -> Answer<bool> {
        if let Some(reasoner) = self.decided() {
            return reasoner.consistent();
        }
        self.islands()?.and_then(Islands::consistent).map_or_else(|| self.reasoner()?.consistent(), Ok)
    }

    /// See [`Reasoner::causes`].
    pub fn causes(&mut self) -> Answer<Vec<Cause>> {
        if let Some(reasoner) = self.decided() {
            return Ok(reasoner.causes());
        }
        self.islands()?.and_then(Islands::causes).map_or_else(|| Ok(self.reasoner()?.causes()), Ok)
    }

    pub fn realize(&mut self) -> Answer<Arc<Realization>> {
        self.islands()?.and_then(Islands::realize).map_or_else(|| Ok(self.reasoner()?.realize()), Ok)
    }

    pub fn values(&mut self) -> Answer<ValueTable> {
        self.islands()?.and_then(Islands::values).map_or_else(|| Ok(self.reasoner()?.values()), Ok)
    }

    pub fn answer(&mut self, question: &Question) -> Answer<bool> {
        if *question == Question::Consistent {
            return self.consistent();
        }
        match self.islands()?.and_then(|islands| islands.for_question(question)) {
            Some(reasoner) => reasoner.answer(question),
            None => self.reasoner_for(question)?.answer(question),
        }
    }

    /// The axioms must be consistent.
    pub fn retrieve(&mut self, retrieval: &Retrieval) -> Answer<Members> {
        if let Some(members) = self.islands()?.and_then(|islands| islands.retrieve(retrieval)) {
            return members;
        }
        let inquiry = Inquiry::Retrieval(retrieval.clone());
        let lists_individuals = matches!(
            retrieval,
            Retrieval::Instances { .. }
                | Retrieval::Fillers(..)
                | Retrieval::PossibleFillers(..)
                | Retrieval::PossibleInstances(_)
        );
        let piece = Piece::Inquiry(&inquiry);
        if !lists_individuals && self.weighty_names(piece)?.is_empty() {
            return self.reasoner()?.retrieve(retrieval);
        }
        let reasoner = self.reasoner_with(piece)?;
        if reasoner.consistent()? { reasoner.retrieve(retrieval) } else { Ok(reasoner.retrieve_vacuously(retrieval)) }
    }

    /// A reasoner that has the new names of the question, if they can change the answer.
    pub fn reasoner_for(&mut self, question: &Question) -> Answer<&mut Reasoner> {
        let inquiry = Inquiry::Question(question.clone());
        let piece = Piece::Inquiry(&inquiry);
        if self.weighty_names(piece)?.is_empty() { self.reasoner() } else { self.reasoner_with(piece) }
    }

    /// The individuals that only the piece mentions, unless it makes no difference whether the axioms declare them.
    pub fn weighty_names(&mut self, piece: Piece) -> Answer<Vec<IndividualName>> {
        let new = self.new_names(piece)?;
        let is_idle = new.is_empty() || !self.has_rules() && self.reasoner()?.ignores_newcomers(piece);
        Ok(if is_idle { Vec::new() } else { new })
    }

    /// The new names of the inquiry that has just been answered, if there is no model with them.
    pub fn contradictory_names(&self, inquiry: &Inquiry) -> Option<&[IndividualName]> {
        let (names, _) = self.extended.as_ref().filter(|(_, reasoner)| reasoner.consistent == Some(false))?;
        let mentioned = individuals(Piece::Inquiry(inquiry));
        names.iter().all(|name| mentioned.contains(name)).then_some(names)
    }

    /// The script with these individuals declared.
    pub fn with_individuals(&self, names: &[IndividualName]) -> Script {
        Script::new([&self.axioms[..], &declarations(names)].concat(), self.sorts.clone(), &self.settings)
    }

    fn has_rules(&self) -> bool {
        self.axioms.iter().any(|told| matches!(told.axiom, Axiom::Rule(..)))
    }

    fn new_names(&mut self, piece: Piece) -> Answer<Vec<IndividualName>> {
        let known = self.reasoner()?.individuals();
        Ok(individuals(piece).into_iter().filter(|name| known.binary_search(name).is_err()).collect())
    }

    /// A reasoner for the axioms so far, among whose individuals are those of the piece.
    fn reasoner_with(&mut self, piece: Piece) -> Answer<&mut Reasoner> {
        let new = self.new_names(piece)?;
        if new.is_empty() {
            return self.reasoner();
        }
        let reasoner = match self.extended.take().filter(|(names, _)| *names == new) {
            Some((_, reasoner)) => reasoner,
            None => self.apply_rules(&new)?,
        };
        Ok(&mut self.extended.insert((new, reasoner)).1)
    }

    /// A reasoner for the axioms so far, with every rule applied until nothing new follows.
    pub fn reasoner(&mut self) -> Answer<&mut Reasoner> {
        self.confirm_guesses()?;
        let reasoner = match self.reasoner.take() {
            Some(current) => current,
            None => self.apply_rules(&[])?,
        };
        Ok(self.reasoner.insert(reasoner))
    }

    /// The statements on which the current reasoner has spent most of its time.
    pub fn costly_statements(&mut self) -> Vec<Span> {
        self.reasoner.as_mut().map_or(Vec::new(), Reasoner::costly_statements)
    }

    /// The individuals at which an inconsistency showed.
    pub fn clash_sites(&self) -> &[IndividualName] {
        let of_islands = self.islands.iter().flatten().find_map(|islands| islands.clash_sites.as_deref());
        of_islands.or(self.reasoner.as_ref().map(|reasoner| &reasoner.clash_sites[..])).unwrap_or_default()
    }

    fn apply_rules(&self, further: &[IndividualName]) -> Answer<Reasoner> {
        let mut concluded = declarations(further);
        let mut fired: FxHashSet<(usize, IndividualName)> = FxHashSet::default();
        loop {
            let mut reasoner =
                Reasoner::new([&self.axioms[..], &concluded].concat(), self.sorts.clone(), &self.settings);
            let before = concluded.len();
            for (position, told) in self.axioms.iter().enumerate() {
                let Axiom::Rule(known, added) = &told.axiom else { continue };
                let instances = if reasoner.consistent()? { reasoner.instances(known)? } else { Vec::new() };
                let new = instances.into_iter().filter(|&individual| fired.insert((position, individual)));
                concluded.extend(new.map(|individual| Told {
                    axiom: Axiom::Assert(instance(individual, added.clone())),
                    span: told.span,
                }));
            }
            if concluded.len() == before {
                return Ok(reasoner);
            }
        }
    }
}

fn declarations(names: &[IndividualName]) -> Vec<Told> {
    names.iter().map(|&name| Told { axiom: Axiom::DeclareIndividual(name), span: Default::default() }).collect()
}

fn instance(individual: IndividualName, concept: Concept) -> Assertion {
    AssertionKind::Instance(individual, concept).into()
}

fn individuals(piece: Piece) -> BTreeSet<IndividualName> {
    let mut names = BTreeSet::new();
    piece.mentions(|mention| names.extend(if let Mention::Individual(name) = mention { Some(name) } else { None }));
    names.retain(|name| !name.is_fresh());
    names
}

//! A problem as the search over tables sees it. Each value that a confined variable can have goes by a code.

use rustc_hash::FxHashMap;

use crate::concrete::constraint::Problem;
use crate::concrete::deduction::{Deduction, Fact, Reading};
use crate::concrete::linear::{Atom, Rational};
use crate::concrete::tables::Indexes;
use crate::model::Datum;
use crate::syntax::predicate::{Domain, Value};

pub struct Network<'a> {
    /// The values of each variable that a table confines, by code and in order.
    pub values: Vec<Option<Vec<&'a Value>>>,
    /// The same as numbers, where they are.
    pub numbers: Vec<Vec<Option<Rational>>>,
    pub tables: Vec<Table>,
    /// Each with the position of the constraint that it follows from.
    pub atoms: Vec<(usize, Atom)>,
    /// The positions of the constraints that say more than the tables and the atoms.
    pub others: Vec<usize>,
    /// For each variable, the positions of constraints that give it its values or its domain.
    pub sources: Vec<Vec<usize>>,
}

pub struct Table {
    pub position: usize,
    pub variables: Vec<u32>,
    /// The codes, row by row.
    pub cells: Vec<u32>,
}

impl<'a> Network<'a> {
    /// None if no table confines a variable.
    pub fn new(problem: &'a Problem) -> Option<Network<'a>> {
        let count = problem.values.len();
        let (values, numbers, sources) = (vec![None; count], vec![Vec::new(); count], vec![Vec::new(); count]);
        let (tables, atoms, others) = Default::default();
        let mut network = Network { values, numbers, tables, atoms, others, sources };
        let mut codes: Vec<FxHashMap<&Value, u32>> = vec![FxHashMap::default(); count];
        for (position, constraint) in problem.constraints.iter().enumerate() {
            match constraint.as_table() {
                Some((rows, variables)) => network.add_table(position, rows, &variables, &problem.values, &mut codes),
                None => network.others.push(position),
            }
        }
        network.values.iter().flatten().next()?;
        network.add_atoms(problem);
        Some(network)
    }

    fn add_table(
        &mut self,
        position: usize,
        rows: &'a [Vec<Value>],
        variables: &[u32],
        known: &[Option<Datum>],
        codes: &mut [FxHashMap<&'a Value, u32>],
    ) {
        let fits = |row: &&Vec<Value>| {
            row.iter().zip(variables).all(|(cell, &variable)| {
                known[variable as usize].as_ref().is_none_or(|datum| matches!(datum, Datum::Value(own) if own == cell))
            })
        };
        let rows: Vec<&Vec<Value>> = rows.iter().filter(fits).collect();
        let columns: Vec<usize> = (0..variables.len()).filter(|&at| known[variables[at] as usize].is_none()).collect();
        for (column, variable) in columns.iter().map(|&column| (column, variables[column] as usize)) {
            if self.values[variable].is_none() {
                codes[variable] = rows.iter().map(|row| (&row[column], 0)).collect();
                let mut values: Vec<&Value> = codes[variable].keys().copied().collect();
                values.sort_unstable();
                codes[variable].extend(values.iter().copied().zip(0..));
                let number = |value: &&Value| if let Value::Number(own) = value { Some(own.into()) } else { None };
                (self.numbers[variable], self.values[variable]) = (values.iter().map(number).collect(), Some(values));
                self.sources[variable].push(position);
            }
        }
        let mut cells = Vec::with_capacity(rows.len() * columns.len());
        for row in rows {
            let start = cells.len();
            cells.extend(columns.iter().map_while(|&at| codes[variables[at] as usize].get(&row[at])));
            if cells.len() < start + columns.len() {
                cells.truncate(start);
            }
        }
        let variables: Vec<u32> = columns.into_iter().map(|column| variables[column]).collect();
        self.tables.extend((!variables.is_empty()).then_some(Table { position, variables, cells }));
    }

    /// A denied comparison is linear only of what is known to be a number, so the domains are found first.
    fn add_atoms(&mut self, problem: &Problem) {
        let is_numeric = |numbers: &Vec<Option<Rational>>| !numbers.is_empty() && numbers.iter().all(Option::is_some);
        let mut domains: Vec<Option<Domain>> =
            self.numbers.iter().map(|own| is_numeric(own).then_some(Domain::Real)).collect();
        let (mut facts, indexes) = (Vec::new(), &Indexes::default());
        let read = |position: usize, domains: &[Option<Domain>], facts: &mut Vec<Fact>| {
            Deduction { values: &problem.values, domains, indexes, guide: None, facts, uses_domains: false }
                .read(&problem.constraints[position])
        };
        let unknown = vec![None; domains.len()];
        for &position in &self.others {
            read(position, &unknown, &mut facts);
            for fact in facts.drain(..) {
                if let Fact::Domain(variable, domain) = fact
                    && domains[variable as usize].is_none()
                {
                    domains[variable as usize] = Some(domain);
                    self.sources[variable as usize].push(position);
                }
            }
        }
        self.others.retain(|&position| {
            let reading = read(position, &domains, &mut facts);
            let is_covered = |fact: &Fact| matches!(fact, Fact::Linear(_) | Fact::Domain(_, Domain::Real));
            let says_more = reading > Reading::Exact || !facts.iter().all(is_covered);
            for fact in facts.drain(..).filter(|_| reading != Reading::False) {
                self.atoms.extend(if let Fact::Linear(atom) = fact { Some((position, atom)) } else { None });
            }
            says_more
        });
    }
}

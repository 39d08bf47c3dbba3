//! The maximal subgroups that keep every rotation and lose translations.
//!
//! Such a subgroup's lattice holds p times the group's, for a prime p. What must be added to each generator for them to
//! close on that lattice solves linear equations modulo p, and conjugate subgroups differ by a coboundary.

use itertools::{Itertools, iproduct};
use seitz_math::fixed;
use seitz_math::rows::Rows;
use seitz_representations::internal::Cosets;
use seitz_symmetry::Rotation;

/// One of a class of conjugate subgroups, in whole numbers of the group's primitive vectors.
pub struct Complement {
    /// Vectors that span its lattice.
    pub lattice: Vec<[i64; 3]>,
    /// What is added to each coset's representative.
    pub shifts: Vec<[i64; 3]>,
    pub index: usize,
    pub conjugates: usize,
}

/// Independent rows modulo a prime. Each has a leading 1 where the others have 0.
#[derive(Clone)]
struct Echelon {
    prime: i64,
    rows: Vec<(usize, Vec<i64>)>,
}

impl Echelon {
    fn of(prime: i64, rows: impl IntoIterator<Item = Vec<i64>>) -> Self {
        let mut echelon = Self {
            prime,
            rows: Vec::new(),
        };
        rows.into_iter().for_each(|row| _ = echelon.add(row));
        echelon
    }

    /// Whether the row is independent of those before.
    fn add(&mut self, mut row: Vec<i64>) -> bool {
        let prime = self.prime;
        let subtract = |target: &mut [i64], factor: i64, other: &[i64]| {
            target
                .iter_mut()
                .zip(other)
                .for_each(|(x, y)| *x = (*x - factor * y).rem_euclid(prime))
        };
        row.iter_mut().for_each(|x| *x = x.rem_euclid(prime));
        for (lead, other) in &self.rows {
            if let factor @ 1.. = row[*lead] {
                subtract(&mut row, factor, other);
            }
        }
        let Some(lead) = row.iter().position(|&x| x != 0) else {
            return false;
        };
        let inverse = (1..prime).find(|n| n * row[lead] % prime == 1).unwrap_or(1);
        row.iter_mut().for_each(|x| *x = *x * inverse % prime);
        for (_, other) in &mut self.rows {
            let factor = other[lead];
            subtract(other, factor, &row);
        }
        self.rows.push((lead, row));
        true
    }

    /// A basis of the vectors that every row is orthogonal to: one for each column without a lead, in order.
    fn kernel(&self, width: usize) -> Rows<i64> {
        let solution = |free: usize| {
            let mut vector = (0..width).map(|at| i64::from(at == free)).collect_vec();
            self.rows
                .iter()
                .for_each(|(lead, row)| vector[*lead] = (-row[free]).rem_euclid(self.prime));
            vector
        };
        (0..width)
            .filter(|free| self.rows.iter().all(|(lead, _)| lead != free))
            .map(solution)
            .collect()
    }
}

/// The group as generators and relations.
pub struct Presentation<'a> {
    cosets: &'a Cosets,
    /// Of the generators, on rows.
    rotations: Vec<Rotation>,
    /// Each coset's shift as three affine forms in the generators' shifts, with the constant last.
    forms: Vec<[Vec<i64>; 3]>,
    /// The translations that the subgroup's lattice must hold, as such forms.
    relations: Vec<[Vec<i64>; 3]>,
}

impl<'a> Presentation<'a> {
    pub fn new(cosets: &'a Cosets, generators: &[usize]) -> Self {
        let width = 3 * generators.len() + 1;
        let rotations = generators
            .iter()
            .map(|&g| cosets.on_primitive(g))
            .collect_vec();
        let mut forms = vec![None; cosets.count()];
        let mut relations = Vec::new();
        let mut pending = vec![0];
        forms[0] = Some([(); 3].map(|_| vec![0; width]));
        while let Some(h) = pending.pop() {
            for (at, (&g, rotation)) in generators.iter().zip(&rotations).enumerate() {
                let (product, Some(known)) = (cosets.times(g.into(), h.into()), &forms[h]) else {
                    continue;
                };
                let carried = cosets.in_primitive(&product.shift);
                let form = [0, 1, 2].map(|i| {
                    let mut row = (0..width)
                        .map(|x| (0..3).map(|j| known[j][x] * rotation[j][i]).sum())
                        .collect::<Vec<i64>>();
                    row[3 * at + i] += 1;
                    row[width - 1] += carried[i];
                    row
                });
                match &forms[product.coset] {
                    Some(other) => relations.push(
                        [0, 1, 2]
                            .map(|i| form[i].iter().zip(&other[i]).map(|(a, b)| a - b).collect()),
                    ),
                    None => {
                        forms[product.coset] = Some(form);
                        pending.push(product.coset);
                    }
                }
            }
        }
        Self {
            cosets,
            rotations,
            forms: forms.into_iter().flatten().collect(),
            relations: relations.into_iter().unique().collect(),
        }
    }

    /// The largest lattices that the rotations keep, each as the normals n of its vectors v, with n · v ≡ 0.
    fn lattices(&self, prime: i64, max_index: usize) -> Vec<Rows<i64>> {
        let leading = iproduct!(0..=1, 0..prime, 0..prime).map(<[i64; 3]>::from);
        let points = leading
            .filter(|v| v.iter().find(|&&n| n != 0) == Some(&1))
            .collect_vec();
        let kept = |turn: fn(&[i64; 3], &Rotation) -> [i64; 3]| {
            let stays = |v: &&[i64; 3]| {
                self.rotations
                    .iter()
                    .all(|r| fixed::cross(v, &turn(v, r)).iter().all(|n| n % prime == 0))
            };
            points.iter().filter(stays).copied().collect_vec()
        };
        let planes = kept(|normal, r| fixed::times_column(r, normal));
        let lines = kept(fixed::row_times);
        let mut found = planes
            .iter()
            .map(|normal| vec![normal.to_vec()])
            .collect_vec();
        if planes.is_empty() && lines.is_empty() {
            found.push(seitz_math::rows::identity(3));
        }
        let alone = lines.iter().filter(|line| {
            planes
                .iter()
                .all(|normal| fixed::dot(line, normal) % prime != 0)
        });
        found.extend(alone.map(|line| Echelon::of(prime, [line.to_vec()]).kernel(3)));
        found.retain(|normals| (prime as usize).pow(normals.len() as u32) <= max_index);
        found
    }

    /// One subgroup of each class whose index is a power of `prime`, up to `max_index`.
    pub fn complements(&self, prime: i64, max_index: usize) -> Vec<Complement> {
        self.lattices(prime, max_index)
            .iter()
            .flat_map(|normals| self.on_lattice(prime, normals))
            .collect()
    }

    fn on_lattice(&self, prime: i64, normals: &Rows<i64>) -> Vec<Complement> {
        let count = self.rotations.len();
        let width = 3 * self.rotations.len() + 1;
        let equations = iproduct!(&self.relations, normals)
            .map(|(form, normal)| seitz_math::rows::row_times(normal, form));
        let mut solutions = Echelon::of(prime, equations).kernel(width);
        let Some(particular) = solutions.pop().filter(|last| last[width - 1] == 1) else {
            return Vec::new();
        };

        let within = Echelon::of(prime, normals.iter().cloned()).kernel(3);
        let placed = |(at, vector): (usize, &Vec<i64>)| {
            [vec![0; 3 * at], vector.clone(), vec![0; width - 3 * at - 3]].concat()
        };
        let mut trivial = Echelon::of(prime, iproduct!(0..count, &within).map(placed));
        let coboundary = |axis: usize| {
            let moved = self
                .rotations
                .iter()
                .flat_map(|r| fixed::subtract(&fixed::identity::<_, 3>()[axis], &r[axis]));
            moved.chain([0]).collect_vec()
        };
        let conjugates = (prime as usize)
            .pow((0..3).filter(|&axis| trivial.add(coboundary(axis))).count() as u32);
        solutions.retain(|solution| trivial.add(solution.clone()));

        let multiples = fixed::map(&fixed::identity(), |n: i64| n * prime);
        let lattice = within
            .iter()
            .map(|vector| fixed::padded_vector(vector))
            .chain(multiples)
            .collect_vec();
        let complement = |factors: Vec<i64>| {
            let mut chosen = particular.clone();
            for (factor, solution) in factors.iter().zip(&solutions) {
                chosen
                    .iter_mut()
                    .zip(solution)
                    .for_each(|(x, y)| *x += factor * y);
            }
            let shift = |coset: usize| {
                self.forms[coset]
                    .each_ref()
                    .map(|form| seitz_math::rows::dot(form, &chosen).rem_euclid(prime))
            };
            let shifts = (0..self.cosets.count()).map(shift).collect();
            let index = (prime as usize).pow(normals.len() as u32);
            Complement {
                lattice: lattice.clone(),
                shifts,
                index,
                conjugates,
            }
        };
        solutions
            .iter()
            .map(|_| 0..prime)
            .multi_cartesian_product()
            .map(complement)
            .collect()
    }
}

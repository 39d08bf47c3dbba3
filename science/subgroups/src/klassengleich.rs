//! The maximal subgroups that keep every rotation and lose translations.
//!
//! The lattice L of such a subgroup holds p times the group's, for a prime p, so it is a subspace
//! modulo p that the rotations keep. The subgroup has each generator of the point group followed by
//! some unknown lattice translation, its *shift*. Every relation among the generators must then
//! give a translation of L, which makes linear equations for the shifts modulo p. Solutions that
//! differ by vectors of L are one subgroup, and those that differ by a change of origin are
//! conjugate.
//!
//! All vectors here are rows of whole numbers of the group's primitive vectors.

use crate::modular::Echelon;
use itertools::{Itertools, iproduct};
use seitz_math::fixed;
use seitz_math::rows::{self, Rows};
use seitz_representations::groups::Cosets;
use seitz_symmetry::Rotation;

/// One of a class of conjugate subgroups.
pub struct Klassengleich {
    /// Vectors that span its lattice.
    pub lattice: Vec<[i64; 3]>,
    /// The translation that follows each coset's representative.
    pub shifts: Vec<[i64; 3]>,
    pub index: usize,
    pub conjugates: usize,
}

/// A translation that depends on the unknown shifts. For each of its three components it holds a
/// coefficient for each component of each generator's shift, and last a constant.
type Affine = [Vec<i64>; 3];

/// A space group as generators and relations.
pub struct Presentation {
    /// The generators' rotations.
    rotations: Vec<Rotation>,
    /// Each coset's shift, which follows from those of the generators.
    shifts: Vec<Affine>,
    /// The translations that the subgroup's lattice must hold.
    relations: Vec<Affine>,
}

impl Presentation {
    /// Reaches every coset by multiplying generators. Where two products reach the same coset, the
    /// difference of their shifts is a relation.
    pub fn new(cosets: &Cosets, generators: &[usize]) -> Self {
        let rotations = generators
            .iter()
            .map(|&g| cosets.on_primitive(g))
            .collect_vec();
        let width = 3 * generators.len() + 1;
        let zero: Affine = std::array::from_fn(|_| vec![0; width]);
        let mut shifts = vec![None; cosets.count()];
        shifts[0] = Some(zero.clone());
        let mut relations = Vec::new();
        let mut pending = vec![(0, zero)];
        while let Some((h, shift_of_h)) = pending.pop() {
            for (number, &g) in generators.iter().enumerate() {
                // The shift of g h is g's rotation of that of h, plus g's own, plus the translation
                // by which the product of their representatives exceeds its own representative.
                let product = cosets.times(g.into(), h.into());
                let excess = cosets.in_primitive(&product.shift);
                let mut shift = rotated(&shift_of_h, &rotations[number]);
                for axis in 0..3 {
                    shift[axis][3 * number + axis] += 1;
                    shift[axis][width - 1] += excess[axis];
                }
                if let Some(known) = &shifts[product.coset] {
                    relations.push(difference(&shift, known));
                } else {
                    shifts[product.coset] = Some(shift.clone());
                    pending.push((product.coset, shift));
                }
            }
        }
        Self {
            rotations,
            shifts: shifts.into_iter().flatten().collect(),
            relations: relations.into_iter().unique().collect(),
        }
    }

    /// The number of unknowns, plus one for the constant.
    fn width(&self) -> usize {
        3 * self.rotations.len() + 1
    }

    /// One subgroup of each class whose index is a power of `prime`, up to `max_index`.
    pub fn subgroups(&self, prime: i64, max_index: usize) -> Vec<Klassengleich> {
        let mut found = Vec::new();
        for normals in self.maximal_sublattices(prime) {
            let index = (prime as usize).pow(normals.len() as u32);
            if index <= max_index {
                found.extend(self.on_sublattice(prime, &normals, index));
            }
        }
        found
    }

    /// The largest sublattices that the rotations keep. Each is given by its one, two or three
    /// normals n: it holds the vectors v with n·v ≡ 0 modulo the prime.
    fn maximal_sublattices(&self, prime: i64) -> Vec<Rows<i64>> {
        // One vector of each direction: that whose first nonzero entry is 1.
        let directions = iproduct!(0..=1, 0..prime, 0..prime)
            .map(<[i64; 3]>::from)
            .filter(|v| v.iter().find(|&&n| n != 0) == Some(&1));
        let are_parallel =
            |a: &[i64; 3], b: [i64; 3]| fixed::cross(a, &b).iter().all(|n| n % prime == 0);
        let mut plane_normals = Vec::new();
        let mut lines = Vec::new();
        for v in directions {
            if self
                .rotations
                .iter()
                .all(|r| are_parallel(&v, fixed::times_column(r, &v)))
            {
                plane_normals.push(v);
            }
            if self
                .rotations
                .iter()
                .all(|r| are_parallel(&v, fixed::row_times(&v, r)))
            {
                lines.push(v);
            }
        }
        if plane_normals.is_empty() && lines.is_empty() {
            // Only the origin is kept, which is the lattice of p times each vector.
            return vec![rows::identity(3)];
        }

        let mut found = plane_normals.iter().map(|n| vec![n.to_vec()]).collect_vec();
        for line in lines {
            // A line is maximal only if it lies in none of the planes.
            if plane_normals
                .iter()
                .all(|n| fixed::dot(&line, n) % prime != 0)
            {
                found.push(Echelon::of(prime, [line.to_vec()]).kernel(3));
            }
        }
        found
    }

    /// One subgroup of each class that has the sublattice with these normals.
    fn on_sublattice(&self, prime: i64, normals: &Rows<i64>, index: usize) -> Vec<Klassengleich> {
        let equations = iproduct!(&self.relations, normals)
            .map(|(relation, normal)| rows::row_times(normal, relation));
        let mut homogeneous = Echelon::of(prime, equations).kernel(self.width());
        // Only the last vector of the kernel can have a 1 for the constant. If it has not, the
        // equations have no solution.
        let Some(particular) = homogeneous.pop().filter(|last| last[self.width() - 1] == 1) else {
            return Vec::new();
        };

        let sublattice = Echelon::of(prime, normals.iter().cloned()).kernel(3);
        let mut equivalences = self.changes_within(prime, &sublattice);
        let mut conjugates = 1;
        for axis in 0..3 {
            if equivalences.add(self.change_of_origin(axis)) {
                conjugates *= prime as usize;
            }
        }
        // What is independent of all those leads to another class.
        homogeneous.retain(|solution| equivalences.add(solution.clone()));

        let mut lattice = sublattice
            .iter()
            .map(|v| fixed::padded_vector(v))
            .collect_vec();
        lattice.extend([[prime, 0, 0], [0, prime, 0], [0, 0, prime]]);
        let mut found = Vec::new();
        for factors in homogeneous
            .iter()
            .map(|_| 0..prime)
            .multi_cartesian_product()
        {
            let mut solution = particular.clone();
            for (factor, change) in factors.iter().zip(&homogeneous) {
                solution
                    .iter_mut()
                    .zip(change)
                    .for_each(|(x, y)| *x += factor * y);
            }
            let value = |component: &Vec<i64>| rows::dot(component, &solution).rem_euclid(prime);
            found.push(Klassengleich {
                lattice: lattice.clone(),
                shifts: self
                    .shifts
                    .iter()
                    .map(|shift| shift.each_ref().map(value))
                    .collect(),
                index,
                conjugates,
            });
        }
        found
    }

    /// The changes of the unknowns that leave a subgroup as it is: any vector of its lattice may be
    /// added to any generator's shift.
    fn changes_within(&self, prime: i64, sublattice: &Rows<i64>) -> Echelon {
        let change = |(generator, vector): (usize, &Vec<i64>)| {
            let mut unknowns = vec![0; self.width()];
            unknowns[3 * generator..][..3].copy_from_slice(vector);
            unknowns
        };
        Echelon::of(
            prime,
            iproduct!(0..self.rotations.len(), sublattice).map(change),
        )
    }

    /// The change of the unknowns under conjugation by the primitive vector t along `axis`, which
    /// adds t − t W to the shift of a generator with the rotation W.
    fn change_of_origin(&self, axis: usize) -> Vec<i64> {
        let t = fixed::identity::<i64, 3>()[axis];
        let changes = self
            .rotations
            .iter()
            .flat_map(|w| fixed::subtract(&t, &w[axis]));
        changes.chain([0]).collect()
    }
}

/// The row t times a rotation.
fn rotated(t: &Affine, rotation: &Rotation) -> Affine {
    fixed::transpose(rotation).map(|column| rows::row_times(&column, t))
}

fn difference(a: &Affine, b: &Affine) -> Affine {
    std::array::from_fn(|axis| a[axis].iter().zip(&b[axis]).map(|(a, b)| a - b).collect())
}

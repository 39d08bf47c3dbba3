//! The little co-group that generators span. A matrix matters only up to a phase, so it may be projective.

use itertools::Itertools;
use seitz_base::{Context, Error, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};

/// Numbers typed to three or four decimals are off by less than this, even after a few products.
const TYPED: f64 = 2e-2;
/// Below this, a departure from a representation is rounding and is not worth a word.
const ROUNDING: f64 = 1e-9;
/// Below this, it needs no repair.
const EXACT: f64 = 1e-11;
/// The most that a crystal has, with time reversal, is 96. An icosahedral one has 240.
const MAX_ORDER: usize = 480;
/// Crystals stop at 6, and quasicrystals at 12; twice that leaves room to stand in for a continuous axis.
const MAX_FOLD: usize = 24;

#[derive(Clone, Debug)]
pub struct Element {
    pub matrix: CMatrix,
    pub rotation: Matrix<f64>,
    pub antiunitary: bool,
}

pub fn rotation_distance(a: &Matrix<f64>, b: &Matrix<f64>) -> f64 {
    a.as_flattened()
        .iter()
        .zip(b.as_flattened())
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

/// `matrix` times the phase that brings it nearest to `target`.
fn in_phase(matrix: &CMatrix, target: &CMatrix) -> CMatrix {
    matrix.scaled(Complex64::cis(matrix.inner(target).arg()))
}

impl Element {
    pub fn identity(dim: usize) -> Self {
        Self {
            matrix: CMatrix::identity(dim),
            rotation: fixed::identity(),
            antiunitary: false,
        }
    }

    /// `matrix`, conjugated if it stands to the right of an antiunitary element.
    pub fn passed(&self, matrix: &CMatrix) -> CMatrix {
        if self.antiunitary {
            matrix.conjugate()
        } else {
            matrix.clone()
        }
    }

    fn times(&self, other: &Self) -> Self {
        let rotation = fixed::multiply(&self.rotation, &other.rotation);
        Self {
            matrix: &self.matrix * &self.passed(&other.matrix),
            rotation,
            antiunitary: self.antiunitary != other.antiunitary,
        }
    }

    fn moves_like(&self, other: &Self) -> bool {
        self.antiunitary == other.antiunitary
            && rotation_distance(&self.rotation, &other.rotation) < TYPED
    }

    /// How far it is from `other`, whatever their phases.
    fn distance(&self, other: &Self) -> f64 {
        in_phase(&self.matrix, &other.matrix)
            .distance(&other.matrix)
            .max(rotation_distance(&self.rotation, &other.rotation))
    }

    /// With each number that is a rounded ±√(n/48) made exact. That covers 1/2, 1/√3, √3/2 and √(3/8).
    fn unrounded(&self) -> Self {
        /// Rounding to three decimals moves a number by less.
        const NEAR: f64 = 6e-4;
        let exact = |x: f64| {
            let root = ((48.0 * x * x).round() / 48.0).sqrt().copysign(x) + 0.0;
            if (root - x).abs() < NEAR { root } else { x }
        };
        let matrix = self
            .matrix
            .map(|z| Complex64::new(exact(z.re), exact(z.im)));
        Self {
            matrix,
            rotation: fixed::map(&self.rotation, exact),
            ..*self
        }
    }

    /// How many times its rotation is repeated to give the identity, if that is at most [`MAX_FOLD`].
    fn fold(&self) -> Option<usize> {
        std::iter::successors(Some(self.rotation), |power| {
            Some(fixed::multiply(power, &self.rotation))
        })
        .take(MAX_FOLD)
        .position(|power| rotation_distance(&power, &fixed::identity()) < TYPED)
        .map(|place| place + 1)
    }

    fn unitarity_defect(&self) -> f64 {
        (&self.matrix * &self.matrix.adjoint()).distance(&CMatrix::identity(self.matrix.rows))
    }

    /// The image of k, with time reversal's sign.
    pub fn on_k(&self) -> Matrix<f64> {
        fixed::map(&self.rotation, |entry| {
            if self.antiunitary { -entry } else { entry }
        })
    }
}

pub struct Group {
    pub generators: Vec<Element>,
    pub elements: Vec<Element>,
    /// The size of the entries that may be there only because rounding turned the basis a little.
    pub noise: f64,
}

/// Every product of `generators`, and the most that two products that should be one differ by. Where `faithful`, one
/// rotation has one matrix.
fn closure(generators: &[Element], dim: usize, faithful: bool) -> Result<(Vec<Element>, f64)> {
    let mut elements = vec![Element::identity(dim)];
    let mut defect = 0.0f64;
    let mut next = 0;
    while next < elements.len() {
        for generator in generators {
            let product = elements[next].times(generator);
            match elements
                .iter()
                .filter(|known| known.moves_like(&product))
                .map(|known| known.distance(&product))
                .min_by(f64::total_cmp)
            {
                Some(distance) if distance < TYPED || faithful => defect = defect.max(distance),
                _ => elements.push(product),
            }
        }
        ensure!(
            elements.len() <= MAX_ORDER,
            "with it the generators do not close into a finite group (of order up to {MAX_ORDER})"
        );
        next += 1;
    }
    ensure!(
        defect < TYPED,
        "with it the matrices do not form a representation: two products with one rotation differ by more than a phase"
    );
    Ok((elements, defect))
}

/// A small set that generates all of `elements`, found greedily (Zhang et al. 2023, Algorithm 2).
pub fn generating_set(elements: &[Element]) -> Result<Vec<Element>> {
    let dim = elements[0].matrix.rows;
    let mut generators = Vec::new();
    let mut reached = vec![Element::identity(dim)];
    // Elements of high order reach the most.
    for element in elements.iter().sorted_by_key(|element| {
        (
            element.antiunitary,
            std::cmp::Reverse(element.fold().filter(|_| !element.antiunitary)),
        )
    }) {
        if !reached.iter().any(|known| known.moves_like(element)) {
            generators.push(element.clone());
            reached = closure(&generators, dim, true)?.0;
        }
    }
    Ok(if generators.is_empty() {
        reached
    } else {
        generators
    })
}

impl Group {
    /// Checks the generators, naming the first that is at fault, and repairs what rounding did to them.
    pub fn new(mut generators: Vec<Element>, dimension: usize, context: &Context) -> Result<Self> {
        /// Each pass squares the defect.
        const REPAIRS: usize = 4;
        let dim = generators[0].matrix.rows;
        let mut typed_defect = 0.0f64;
        let unrounded = generators.iter().map(Element::unrounded).collect_vec();
        for (index, generator) in generators.iter_mut().enumerate() {
            let fault = |message: String| Err(Error::new(message).at_item(index));
            let size = generator.matrix.rows;
            let defect = generator.unitarity_defect();
            if size != dim {
                return fault(format!(
                    "its matrix has size {size}, but the first generator's has size {dim}"
                ));
            } else if defect.is_nan() || defect > TYPED / 4.0 {
                return fault(format!(
                    "its matrix is not unitary: D D† is off by {defect:.2e}"
                ));
            } else if generator.fold().is_none() {
                return fault(format!(
                    "its rotation has no finite order of up to {MAX_FOLD}, so it is in no point group"
                ));
            } else if defect > EXACT {
                (generator.matrix, typed_defect) = (
                    generator.matrix.nearest_unitary()?,
                    typed_defect.max(defect),
                );
            }
        }
        // An internal symmetry moves the bands and not k. It is meant if a generator is one, if two generators move k
        // alike, or if k lacks an axis for a mirror to reverse; otherwise it is a slip in a matrix.
        let identity = Element::identity(dim);
        let is_internal = |(a, b): (&Element, &Element)| a.moves_like(b) && a.distance(b) > TYPED;
        let faithful = dimension == 3
            && !generators
                .iter()
                .chain([&identity])
                .tuple_combinations()
                .any(is_internal);
        let at_fault = |error: Error| {
            error.at_item(
                (1..generators.len())
                    .find(|&count| closure(&generators[..count], dim, faithful).is_err())
                    .unwrap_or(generators.len())
                    - 1,
            )
        };
        let (mut elements, mut defect) = closure(&generators, dim, faithful).map_err(at_fault)?;
        if defect.max(typed_defect) > ROUNDING {
            context.warn(format!("the generators miss a unitary representation by {:.1e}, as rounded numbers do; the nearest one is used", defect.max(typed_defect)));
        }
        if unrounded
            .iter()
            .all(|generator| generator.unitarity_defect() <= EXACT)
            && let Ok((elements, defect)) = closure(&unrounded, dim, faithful)
            && defect <= EXACT
        {
            return Ok(Self {
                generators: unrounded,
                elements,
                noise: 0.0,
            });
        }
        let noise = if defect.max(typed_defect) > ROUNDING {
            TYPED
        } else {
            0.0
        };
        for _ in 0..REPAIRS {
            if defect > EXACT {
                generators = generators
                    .iter()
                    .map(|generator| averaged(generator, &elements))
                    .collect::<Result<_>>()?;
                (elements, defect) = closure(&generators, dim, faithful)?;
            }
        }
        Ok(Self {
            generators,
            elements,
            noise,
        })
    }

    pub fn dim(&self) -> usize {
        self.elements[0].matrix.rows
    }
}

/// The mean of D(gh) D(h)⁻¹ over h, which lies nearer to a true representation than D(g) does (Kazhdan 1982).
fn averaged(generator: &Element, elements: &[Element]) -> Result<Element> {
    let mut matrix = CMatrix::zeros(generator.matrix.rows, generator.matrix.rows);
    let mut rotation = [[0.0; 3]; 3];
    for element in elements {
        let product = generator.times(element);
        let listed = elements
            .iter()
            .filter(|known| known.moves_like(&product))
            .min_by(|a, b| a.distance(&product).total_cmp(&b.distance(&product)))
            .unwrap_or(&product);
        matrix.add_scaled(
            Complex64::ONE,
            &in_phase(
                &(&listed.matrix * &generator.passed(&element.matrix).adjoint()),
                &generator.matrix,
            ),
        );
        let quotient = fixed::multiply(&listed.rotation, &fixed::inverse(&element.rotation));
        rotation = [0, 1, 2].map(|i| fixed::add(&rotation[i], &quotient[i]));
    }
    Ok(Element {
        matrix: matrix.nearest_unitary()?,
        rotation: fixed::map(&rotation, |sum| sum / elements.len() as f64),
        antiunitary: generator.antiunitary,
    })
}

//! Plain containers that parameters and results share.

/// A rectangular array of `D` dimensions in one buffer, the last index fastest.
///
/// ```
/// let energies = seitz_base::Array::new([2, 3], vec![0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
/// assert_eq!(energies.rows().last(), Some(&[3.0, 4.0, 5.0][..]));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Array<T, const D: usize> {
    shape: [usize; D],
    elements: Vec<T>,
}

impl<T, const D: usize> Array<T, D> {
    /// # Panics
    /// Unless there are as many elements as `shape` holds.
    pub fn new(shape: [usize; D], elements: Vec<T>) -> Self {
        assert_eq!(
            shape.iter().product::<usize>(),
            elements.len(),
            "the elements do not fill the shape"
        );
        Self { shape, elements }
    }

    /// The length of each axis.
    pub fn shape(&self) -> [usize; D] {
        self.shape
    }

    /// Every element.
    pub fn elements(&self) -> &[T] {
        &self.elements
    }

    /// The buffer itself.
    pub fn into_elements(self) -> Vec<T> {
        self.elements
    }

    /// The slices along the first axis.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, T> {
        self.elements
            .chunks_exact(self.shape[1..].iter().product::<usize>().max(1))
    }
}

/// Values under names of the user's choosing, in the order given.
#[derive(Clone, Debug, PartialEq)]
pub struct Map<T>(pub Vec<(String, T)>);

/// A parameter that takes two forms. The first that fits is used; nest it for more.
#[derive(Clone, Debug, PartialEq)]
pub enum Either<A, B> {
    /// The first form.
    First(A),
    /// The second form.
    Second(B),
}

impl<T> Either<T, Vec<T>> {
    /// The one item, or the many.
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::First(one) => std::slice::from_ref(one),
            Self::Second(many) => many,
        }
    }
}

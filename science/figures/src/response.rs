//! Tensors against an energy: a panel for each quantity, and a curve for each distinct component.

use crate::axes::Axis;
use crate::axes::Scale;
use crate::canvas::{COLOURS, Canvas, FAINT, GREY, Point, Stroke};
use crate::figure::{Figure, Finished, sheet};
use crate::frame::{BOX, Frame, LegendPlace, legend_entry};
use itertools::Itertools;
use seitz_base::{Array, At, Context, Error, Result, ensure, unknown_name};

/// Curves that differ by less than this share of the largest value cannot be told apart in a panel.
const VISIBLE: f64 = 5e-3;

/// The components of a tensor, at some energies.
#[derive(Clone, Debug)]
pub struct TensorCurves {
    /// Its name and unit.
    pub label: String,
    /// The names of its components.
    pub components: Vec<String>,
    /// By energy and component.
    pub values: Array<f64, 2>,
    /// What a coarser grid gives, which is drawn dashed.
    pub coarse: Option<Array<f64, 2>>,
}

/// A component, and its name with those of the others that it stands for.
struct Curve {
    column: usize,
    name: String,
}

impl TensorCurves {
    /// The largest modulus of `combine` of each row.
    fn largest(&self, combine: impl Fn(&[f64]) -> f64) -> f64 {
        self.values
            .rows()
            .map(|row| combine(row).abs())
            .fold(0.0, f64::max)
    }

    /// The components that are not zero, largest first. Those that are equal or opposite share a curve.
    fn distinct(&self, context: &Context) -> Vec<Curve> {
        let size = |column: usize| self.largest(|row| row[column]);
        let columns = 0..self.components.len();
        let tolerance = VISIBLE * columns.clone().map(size).fold(0.0, f64::max);
        let mut curves: Vec<Curve> = Vec::new();
        for column in columns.filter(|&column| size(column) > tolerance) {
            let name = &self.components[column];
            let twin = curves.iter_mut().find_map(|curve| {
                let agrees = |sign: f64| {
                    self.largest(|row| row[column] - sign * row[curve.column]) <= tolerance
                };
                let sign = [(1.0, ""), (-1.0, "−")]
                    .into_iter()
                    .find(|(sign, _)| agrees(*sign))?;
                Some((curve, sign.1))
            });
            match twin {
                Some((curve, sign)) => curve.name += &format!(", {sign}{name}"),
                None => curves.push(Curve {
                    column,
                    name: name.clone(),
                }),
            }
        }
        if curves.len() > COLOURS.len() {
            curves.sort_by(|a, b| size(b.column).total_cmp(&size(a.column)));
            let smaller = curves.split_off(COLOURS.len());
            context.warn(format!(
                "of {}, the smallest components are left out: {}; `components` can name them",
                self.label,
                smaller.iter().map(|curve| &curve.name).format(", ")
            ));
            curves.sort_by_key(|curve| curve.column);
        }
        if curves.is_empty() {
            curves.push(Curve {
                column: 0,
                name: "all".into(),
            });
        }
        curves
    }

    /// The components of these names.
    fn named(&self, names: &[String]) -> Result<Vec<Curve>> {
        ensure!(
            (1..=COLOURS.len()).contains(&names.len()),
            "name 1 to {} components",
            COLOURS.len()
        );
        let curve = |name: &String| {
            let known = self.components.iter().map(String::as_str);
            let column = known.clone().position(|other| other == name);
            Ok(Curve {
                column: column.ok_or_else(|| Error::new(unknown_name("component", name, known)))?,
                name: name.clone(),
            })
        };
        names.iter().map(curve).collect()
    }

    /// Refuses arrays that do not fit the energies and the components.
    fn check(&self, energies: usize) -> Result<()> {
        let shape = [energies, self.components.len()];
        let mut arrays = self.coarse.iter().chain([&self.values]);
        ensure!(
            !shape.contains(&0) && arrays.all(|array| array.shape() == shape),
            "the values of {:.40} need a row for each energy, and a column for each component",
            self.label
        );
        Ok(())
    }

    /// One panel.
    fn draw(
        &self,
        x: Axis,
        energies: &[f64],
        curves: &[Curve],
        size: Point,
        place: LegendPlace,
    ) -> Result<Canvas> {
        /// So few points are marked.
        const FEW: usize = 12;
        let points = |array: &Array<f64, 2>, curve: &Curve| -> Vec<Point> {
            let all = energies
                .iter()
                .zip(array.rows())
                .map(|(&x, row)| [x, row[curve.column]]);
            let drawable = all.filter(|point| point[1].is_finite());
            drawable.sorted_by(|a, b| a[0].total_cmp(&b[0])).collect()
        };
        let heights = curves
            .iter()
            .flat_map(|curve| points(&self.values, curve))
            .map(|point| point[1]);
        let y = Axis::spanning(
            heights.chain([0.0]),
            Scale::Linear,
            None,
            self.label.clone(),
        )?;
        let mut legend = curves.iter().map(|curve| curve.name.clone()).collect_vec();
        legend.extend(self.coarse.iter().map(|_| "coarser grid".to_string()));
        if place == LegendPlace::None {
            legend.clear();
        }

        let (frame, mut canvas) = Frame::new(x, y, size, "", place.beside(&legend));
        let pixels =
            |points: Vec<Point>| points.iter().map(|&[x, y]| frame.pixel(x, y)).collect_vec();
        let solid = |index: usize| Stroke::new(COLOURS[index], 1.6);
        let dashed = |colour: &'static str| Stroke::new(colour, 0.7).dashed(true);
        frame.draw(&mut canvas, |canvas| {
            canvas.lines([frame.horizontal(0.0)], Stroke::new(FAINT, 0.8));
            for (index, curve) in curves.iter().enumerate() {
                if let Some(coarse) = &self.coarse {
                    canvas.lines([pixels(points(coarse, curve))], dashed(COLOURS[index]));
                }
                let line = pixels(points(&self.values, curve));
                if line.len() < FEW {
                    canvas.dots(line.iter().map(|&pixel| (pixel, 2.5)), COLOURS[index]);
                }
                canvas.lines([line], solid(index));
            }
        });
        let corner = frame.begin_legend(place, &legend, &mut canvas);
        for (row, name) in legend.iter().enumerate() {
            let [from, to] = legend_entry(&mut canvas, corner, row, name);
            canvas.line(
                from,
                to,
                if row < curves.len() {
                    solid(row)
                } else {
                    dashed(GREY)
                },
            );
        }
        Ok(canvas)
    }
}

/// A panel for each tensor, against `energies` with this `label`. Each shows the `components` that are
/// named, or else all that are distinct and not zero. Together they are so many `millimetres` wide, if that is given.
pub fn tensor_curves(
    (energies, label): (&[f64], &str),
    tensors: &[TensorCurves],
    components: Option<&[String]>,
    title: &str,
    millimetres: Option<f64>,
    legend: LegendPlace,
    context: &Context,
) -> Result<Figure> {
    /// In millimetres. Below this width the panels stand above each other.
    const TWO_PANELS: f64 = 160.0;
    let is_narrow = millimetres.is_some_and(|width| width < TWO_PANELS);
    let columns = if is_narrow || tensors.len() == 1 {
        1
    } else {
        2
    };
    let mut panels = Vec::new();
    for tensor in tensors {
        tensor.check(energies.len())?;
        let curves = match components {
            Some(names) => tensor.named(names).at("components")?,
            None => tensor.distinct(context),
        };
        let draw = |size: Point, _: &Context| {
            let x = Axis::spanning(energies.iter().copied(), Scale::Linear, None, label.into())?;
            tensor.draw(x, energies, &curves, size, legend).map(Figure)
        };
        let Figure(panel) = match millimetres {
            Some(width) => Figure::at_width(width / columns as f64, context, draw)?,
            None => draw(BOX, context)?,
        };
        panels.push(Finished::from(panel));
    }
    sheet(&panels, Some(columns), title)
}

//! `plot.histogram` and `plot.heatmap`.

use crate::columns::places;
use crate::sheet::Drawn;
use crate::width::{Width, drawn_at};
use itertools::{Itertools, izip};
use seitz_figures::{Along, Format, HeatMap, Scale};
use seitz_sdk::{At, Context, File, Operation, Result, Value, ensure, record};

record! {
    /// Counts the numbers of a column in equal intervals, and draws the counts.
    pub struct Histogram {
        /// A table, or a record of columns.
        table: Value,
        /// The column. Rows with a null are left out.
        x: String,
        /// How many intervals; by default that follows from the number of rows.
        bins: Option<usize>,
        /// The least and greatest value counted.
        x_range: Option<[f64; 2]>,
        /// By default the column's name.
        x_label: Option<String>,
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }

    pub struct Counted {
        /// The figure.
        figure: File,
        /// The ends of the intervals.
        edges: Vec<f64>,
        /// How many values lie in each.
        counts: Vec<usize>,
    }

    /// Draws one column of a table as colours, over the grid that two others make.
    pub struct Heatmap {
        /// A table, or a record of columns.
        table: Value,
        /// The column along x.
        x: String,
        /// The column along y.
        y: String,
        /// The column that the colours show. A null stays blank.
        value: String,
        /// The colours' scale: linear or log.
        scale: Scale = Scale::Linear,
        /// The values at the two ends of the colours.
        range: Option<[f64; 2]>,
        /// By default the column's name.
        x_label: Option<String>,
        /// By default the column's name.
        y_label: Option<String>,
        /// The colour bar's label; by default the column's name.
        label: Option<String>,
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Histogram {
    const NAME: &str = "plot.histogram";
    type Output = Counted;

    fn run(self, context: &Context) -> Result<Counted> {
        let cells = places(&self.table, &self.x, Scale::Linear, context).at("x")?;
        let values = cells.into_iter().flatten().collect_vec();
        let counted = seitz_figures::Histogram::of(&values, self.bins, self.x_range)?;
        let label = self.x_label.unwrap_or(self.x);
        let figure = drawn_at(self.width, context, |size, _| {
            counted.draw_in(label.clone(), &self.title, size)
        })?
        .file(self.format)?;
        Ok(Counted {
            figure,
            edges: counted.edges,
            counts: counted.counts,
        })
    }
}

impl Operation for Heatmap {
    const NAME: &str = "plot.heatmap";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let column = |name: &str| places(&self.table, name, Scale::Linear, context);
        let xs = column(&self.x).at("x")?;
        let ys = column(&self.y).at("y")?;
        let values = column(&self.value).at("value")?;
        ensure!(
            xs.len() == ys.len() && ys.len() == values.len(),
            "the columns differ in length"
        );
        let rows = xs.len();
        let points = izip!(xs, ys, values)
            .filter_map(|(x, y, value)| Some([x?, y?, value.unwrap_or(f64::NAN)]));
        let points = points.collect_vec();
        if points.len() < rows {
            context.warn(format!(
                "{} rows have no x or no y, and are left out",
                rows - points.len()
            ));
        }

        let (values, [xs, ys]) = HeatMap::gridded(&points)?;
        let map = HeatMap {
            values,
            axes: [
                Along::Values(xs, self.x_label.unwrap_or(self.x)),
                Along::Values(ys, self.y_label.unwrap_or(self.y)),
            ],
            scale: self.scale,
            range: self.range,
            equal_axes: false,
            label: self.label.unwrap_or(self.value),
            title: self.title,
        };
        Drawn::of(
            drawn_at(self.width, context, |size, _| map.clone().draw_in(size))?,
            self.format,
        )
    }
}

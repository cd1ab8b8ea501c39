//! A figure as pgfplots, so that it takes the fonts of the paper that it goes into.

use std::fmt::{self, Write};

use pdmlab_sweep::rounded;
use plotters::coord::ranged1d::Ranged;

use super::chart::{TEXT, TEXT_POINTS};
use super::looks::{Look, MARKERS};
use super::scale::Scale;
use super::{Figure, Panel, Style};
use crate::latex::{NO_BREAK, typeset};

/// The text of an article with one column.
const USUAL_WIDTH: f64 = 345.0;
/// Labels that are shorter than this are not broken.
const SHORT_LABEL: usize = 36;
/// From one baseline to the next, in points.
const LINE_POINTS: f64 = 10.0;

fn style_of(look: Look) -> String {
    let [red, green, blue] = look.colour();
    let pattern =
        look.dashes().chunks(2).map(|pair| format!(" on {:.1}pt off {:.1}pt", pair[0] * 0.66, pair[1] * 0.66));
    let dashes = if look.dashes().is_empty() {
        "solid".into()
    } else {
        format!("dash pattern={}", String::from_iter(pattern).trim())
    };
    let mark = look.marker().map_or("mark=none", |marker| MARKERS[marker].pgf);
    format!(
        "color={{rgb,255:red,{red};green,{green};blue,{blue}}}, semithick, {dashes}, mark options={{solid}}, mark size=1.8pt, {mark}"
    )
}

fn axis_options(name: char, scale: &Scale) -> String {
    let (ticks, mode) = (scale.ticks(), if scale.is_logarithmic() { "log" } else { "normal" });
    let stride = if name == 'x' { ticks.len().div_ceil(7).max(1) } else { 1 };
    let (values, labels): (Vec<_>, Vec<_>) = ticks
        .iter()
        .step_by(stride)
        .map(|&tick| (format!("{:e}", rounded(tick)), format!("{{{}}}", typeset(&scale.label(tick)))))
        .unzip();
    let (start, end, values, labels) = (scale.range().start, scale.range().end, values.join(","), labels.join(","));
    format!(
        "{name}mode={mode}, {name}min={start:.6e}, {name}max={end:.6e}, {name}tick={{{values}}}, {name}ticklabels={{{labels}}}"
    )
}

fn write_panel(tex: &mut String, panel: &Panel, width: f64, height: f64) -> fmt::Result {
    let [x, y] = panel.scales();
    // The built-in font is wider than those of papers, so what fits in it fits there.
    let y_label = Vec::from_iter(panel.y_label_lines(height * TEXT / TEXT_POINTS).lines().map(typeset));
    let inner = width - 42.0 - LINE_POINTS * y_label.len().max(1) as f64;
    writeln!(tex, "\\makebox[{width:.1}bp][r]{{\\begin{{tikzpicture}}[baseline]")?;
    writeln!(tex, "\\begin{{axis}}[scale only axis, width={inner:.1}bp, height={height:.1}bp,")?;
    writeln!(
        tex,
        "  axis lines*=left, grid=major, grid style={{gray!25}}, scaled ticks=false, ylabel near ticks, xlabel near ticks,"
    )?;
    writeln!(
        tex,
        "  title style={{align=center, text width={inner:.1}bp, yshift=-1ex}}, title={{{}}},",
        typeset(&panel.caption)
    )?;
    writeln!(tex, "  xlabel={{{}}},", typeset(&panel.x_label))?;
    writeln!(tex, "  ylabel style={{align=center}}, ylabel={{{}}},", y_label.join(r"\\{}"))?;
    writeln!(tex, "  {},\n  {}]", axis_options('x', &x), axis_options('y', &y))?;
    for curve in panel.curves.iter().filter(|curve| !curve.marks.is_empty()) {
        let has_bars = curve.marks.iter().any(|mark| mark.low < mark.high);
        let extras = [
            (curve.is_cloud(), ", only marks, mark size=1pt"),
            (has_bars, ", error bars/.cd, y dir=both, y explicit, error bar style={solid}"),
        ];
        writeln!(
            tex,
            "\\addplot[{}{}] coordinates {{",
            style_of(curve.look),
            String::from_iter(extras.iter().filter(|one| one.0).map(|one| one.1))
        )?;
        for mark in &curve.marks {
            let bar = format!(" += (0,{:.5e}) -= (0,{:.5e})", y.clamp(mark.high) - mark.y, mark.y - y.clamp(mark.low));
            writeln!(tex, "  ({:.6e},{:.6e}){}", mark.x, mark.y, if has_bars { &bar } else { "" })?;
        }
        writeln!(tex, "}};")?;
    }
    writeln!(tex, "\\end{{axis}}\n\\end{{tikzpicture}}}}%")
}

impl Figure {
    /// A document of its own, which a paper that loads the package `standalone` can `\input`.
    pub(super) fn tex(&self, style: &Style) -> Result<String, fmt::Error> {
        let width = style.width.unwrap_or(USUAL_WIDTH);
        let columns = self.columns(Some(width));
        let height = (0.56 * width / columns as f64).clamp(110.0, 200.0);
        let mut tex = String::from(
            "\\documentclass{standalone}\n\\usepackage{pgfplots}\n\\pgfplotsset{compat=1.16}\n\\begin{document}\n",
        );
        writeln!(
            tex,
            "\\begin{{minipage}}{{{width:.1}bp}}\\centering\\fontsize{{{TEXT_POINTS}}}{{{LINE_POINTS}}}\\selectfont"
        )?;
        if style.has_title {
            writeln!(tex, "{{\\small {}\\par}}\\smallskip", typeset(&self.title))?;
        }
        for (panels, columns) in self.printed_rows(columns) {
            let panel_width = (width / columns as f64 - 0.1).floor();
            panels.iter().try_for_each(|panel| write_panel(&mut tex, panel, panel_width, height))?;
            writeln!(tex, "\\par\\smallskip")?;
        }
        for (look, label) in &self.legend {
            let sample =
                format!("\\draw[{}] plot[mark indices=2] coordinates {{(0,0) (0.3,0) (0.6,0)}};", style_of(*look));
            let is_short = label.chars().count() < SHORT_LABEL;
            let label = String::from_iter(label.chars().map(|c| if c == ' ' && is_short { NO_BREAK } else { c }));
            writeln!(tex, "\\tikz[baseline=-0.6ex]{{{sample}}}~{}\\quad", typeset(&label))?;
        }
        for footnote in &self.footnotes {
            writeln!(tex, "\\par {}", typeset(footnote))?;
        }
        Ok(tex + "\\end{minipage}\n\\end{document}\n")
    }
}

//! How a figure is written.

use std::path::Path;

use anyhow::Result;
use pdmlab_lab::output::write_file;

use super::Figure;
use crate::canvas::{Easel, Paper};
use crate::lacking;

/// A kind of file for a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// SVG.
    Svg,
    /// PNG.
    Png,
    /// PDF, with its fonts embedded.
    Pdf,
    /// LaTeX, with pgfplots.
    Tex,
}

impl Medium {
    /// Each with its name, which is its extension.
    pub const NAMES: [(&str, Self); 4] =
        [("svg", Self::Svg), ("png", Self::Png), ("pdf", Self::Pdf), ("tex", Self::Tex)];
}

/// How plots are written. The default is that of a sweep's folder.
#[derive(Clone, Debug)]
pub struct Style {
    /// The kinds of file.
    pub media: Vec<Medium>,
    /// The printed width, in points of 1/72 inch. Without one, a plot is sized for a screen.
    pub width: Option<f64>,
    /// Whether the title is part of the plot.
    pub has_title: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { media: vec![Medium::Svg, Medium::Png], width: None, has_title: true }
    }
}

impl Figure {
    fn contents(&self, medium: Medium, style: &Style) -> Result<Vec<u8>> {
        let draw = |easel: fn(Paper) -> Result<Easel>| {
            let sheet = self.sheet(style);
            sheet.draw(easel(sheet.paper)?)
        };
        match medium {
            Medium::Svg => draw(|paper| Ok(Easel::svg(paper))),
            Medium::Png => draw(Easel::png),
            Medium::Pdf => draw(|paper| Ok(Easel::pdf(paper))),
            Medium::Tex => Ok(self.tex(style)?.into_bytes()),
        }
    }

    /// For a page.
    pub(crate) fn svg(&self) -> Result<String> {
        Ok(String::from_utf8(self.contents(Medium::Svg, &Style::default())?)?)
    }

    /// All its text that may come from a user.
    fn text(&self, style: &Style) -> String {
        let title = style.has_title.then_some(&self.title);
        let of_panels = self.panels().flat_map(|panel| [&panel.caption, &panel.x_label, &panel.y_label]);
        title.into_iter().chain(of_panels).chain(self.legend.iter().map(|(_, label)| label)).cloned().collect()
    }

    /// Writes `name` with the extension of each medium. Returns notes on what those files cannot show.
    pub(crate) fn write(&self, folder: &Path, name: &str, style: &Style) -> Result<Vec<String>> {
        for &medium in &style.media {
            let extension = Medium::NAMES[medium as usize].0;
            write_file(&folder.join(format!("{name}.{extension}")), self.contents(medium, style)?)?;
        }
        let (text, mut notes) = (self.text(style), self.notes.clone());
        if style.media.iter().any(|&medium| medium != Medium::Tex) {
            notes.extend(lacking::in_fonts(&text, name));
        }
        if style.media.contains(&Medium::Tex) {
            notes.extend(lacking::in_latex(&text, &format!("{name}.tex")));
        }
        Ok(notes)
    }
}

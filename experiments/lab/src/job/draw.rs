//! The stage `draw`: it gathers what a drawing shows.

use anyhow::{Result, ensure};
use pdmlab_simulator::Source;

use super::Job;
use crate::{Marks, Picture};

/// The most vertices and edges, together, in a picture. A browser cannot show more.
const MOST_DRAWN: u64 = 500_000;

impl Job<'_> {
    /// If a drawing is asked for, puts these marks on the loaded graph, in the in-memory stage `draw`. The algorithm needs
    /// [`crate::Feature::Draw`].
    pub fn draw(&mut self, marks: impl FnOnce() -> Result<Marks>) -> Result<()> {
        self.draw_boxed(Box::new(marks))
    }

    fn draw_boxed(&mut self, marks: Box<dyn FnOnce() -> Result<Marks> + '_>) -> Result<()> {
        if self.task.options.draw {
            let size = self.size.0 + self.size.1.unwrap_or(0);
            ensure!(
                size <= MOST_DRAWN,
                self.refuse(format!("--draw takes at most {MOST_DRAWN} vertices and edges, not {size}"))
            );
            let draw = || {
                let picture = self.picture_of(marks()?)?;
                (self.task.helpers.place)(&picture).map(|placement| (picture, placement))
            };
            self.picture = Some(self.in_memory("draw", draw)?);
        }
        Ok(())
    }

    fn picture_of(&self, marks: Marks) -> Result<Picture> {
        let mut arcs = self.loaded_arcs()?;
        arcs.sort_unstable_by_key(|&(u, v, _)| (u.min(v), u.max(v), u));
        let (edges, lengths) =
            arcs.chunks_exact(2).map(|both| ((both[0].0, both[0].1), [both[0].2, both[1].2])).unzip();
        let mut labels = self.labels.scan()?.map(|label| self.labels.show(label).to_string()).into_vec()?;
        if let Some(order) = &self.order {
            labels = order.scan()?.map(|vertex| std::mem::take(&mut labels[vertex as usize])).into_vec()?;
        }
        let name = self.task.algorithm.name;
        ensure!(marks.fit(labels.len()), "the marks of {name} do not fit a graph of {} vertices", labels.len());
        // A drawing is passed on, and the folders of its input are nobody's business.
        let input = self.input.describe(self.index);
        let title = format!("{name} on {}", input.rsplit(std::path::is_separator).next().unwrap_or_default());
        Ok(Picture { title, labels, edges, lengths, is_embedded: self.is_embedded, marks })
    }
}

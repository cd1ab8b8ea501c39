//! The page of a judgement.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use pdmlab_formats::xml_text;
use pdmlab_formula::Formula;
use pdmlab_judge::Judgement;
use pdmlab_lab::output::write_file;
use pdmlab_sweep::Fit;

use crate::plot::{Axis, Figure, Measure, Style};
use crate::{html, verdicts};

fn figure(judgement: &Judgement) -> Result<Figure> {
    let Fit { bound, .. } = &judgement.fits[0];
    let claim = format!("{} in O({})", judgement.fits[0].method(), Formula::bound(bound)?.math());
    let of_model = ["N", "D", "B", "M"].into_iter().zip(&judgement.lines);
    let others = judgement.other_lines.iter().map(|(name, rows)| (if name == "E" { "edges" } else { name }, rows));
    let lines = of_model.chain(others).map(|(name, rows)| (Axis::named(name), rows.iter().collect()));
    let title = format!("{claim}: {}", judgement.verdict.name());
    Ok(Figure::against_each(&title, lines.collect(), &Measure::read("ratio", &[])?))
}

/// What is said of one bound. Its plot is also written to the folder, under `plot_name`.
fn section(page: &mut String, judgement: &Judgement, folder: &Path, plot_name: &str) -> Result<()> {
    let (figure, Fit { experiment, bound, .. }) = (figure(judgement)?, &judgement.fits[0]);
    writeln!(page, "<h2 id=\"{experiment}\">{}: {}</h2>", html::claim(bound), judgement.verdict.name())?;
    if judgement.fitted.is_some() {
        let orders = judgement.fitted.iter().chain(&judgement.rivals).map(|order| html::claim(order.text()));
        let tightness = if judgement.tight { " The claim is tight." } else { "" };
        writeln!(page, "<p>The counts follow {}.{tightness}</p>", Vec::from_iter(orders).join(", or "))?;
    }
    if let Some(runs) = &judgement.witness {
        let commands = runs.each_ref().map(|row| pdmlab_lab::shell::line(&row.command())).join("\n");
        writeln!(page, "<p>These two runs show that the claim is exceeded:</p><pre>{}</pre>", xml_text(&commands))?;
    }
    page.push_str(&figure.svg()?);
    judgement.fits.iter().try_for_each(|fit| verdicts::reasons(page, fit))?;
    figure.write(folder, plot_name, &Style::default()).map(drop)
}

/// Writes `report.html` and the plots that are on it, for the judgements of one trial.
pub fn present_judgements(all: &[Judgement], folder: &Path) -> Result<()> {
    let mut page = html::head(&format!("The judge on {}", all[0].fits[0].algorithm));
    verdicts::overview(&mut page, &Vec::from_iter(all.iter().flat_map(|one| one.fits.clone())))?;
    all[0].remarks().iter().try_for_each(|remark| writeln!(page, "<p class=remark>{}</p>", xml_text(remark)))?;
    writeln!(page, "<p>{}</p>", xml_text(&all[0].scope))?;
    for judgement in all {
        section(&mut page, judgement, folder, &judgement.fits[0].experiment.replace("judge", "ratios"))?;
    }
    write_file(&folder.join("report.html"), page + "</html>\n")
}

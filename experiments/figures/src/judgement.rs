//! The page of a judgement.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use pdmlab_formats::xml_text;
use pdmlab_judge::Judgement;
use pdmlab_lab::output::write_file;
use pdmlab_sweep::Fit;

use crate::plot::{Axis, Figure, Measure, Style};
use crate::{html, run_command, verdicts};

fn figure(judgement: &Judgement) -> Result<Figure> {
    let title = format!("{}: {}", judgement.fits[0].method(), judgement.verdict.name());
    let lines = ["N", "D", "B", "M"].map(Axis::named).into_iter().zip(&judgement.lines);
    Ok(Figure::against_each(
        &title,
        lines.map(|(axis, rows)| (axis, rows.iter().collect())).collect(),
        &[Measure::read("ratio", &[])?],
    ))
}

/// Writes `report.html` and the plot that is on it.
pub fn present_judgement(judgement: &Judgement, folder: &Path) -> Result<()> {
    let (figure, Fit { algorithm, .. }) = (figure(judgement)?, &judgement.fits[0]);
    let (mut page, svg) = (html::head(&format!("The judge on {algorithm}")), figure.svg()?);
    verdicts::overview(&mut page, &judgement.fits)?;
    judgement.remarks().iter().try_for_each(|remark| writeln!(page, "<p class=remark>{}</p>", xml_text(remark)))?;
    if let Some(fitted) = &judgement.fitted {
        let (family, tightness) =
            (xml_text(&judgement.worst_family), if judgement.tight { " The claim is tight." } else { "" });
        writeln!(page, "<p>On {family} the counts follow {}.{tightness}</p>", html::claim(fitted.text()))?;
    }
    if let Some(runs) = &judgement.witness {
        let commands = runs.each_ref().map(|row| run_command(&pdmlab_lab::host::program_name(), row)).join("\n");
        writeln!(page, "<p>These two runs show that the claim is exceeded:</p><pre>{}</pre>", xml_text(&commands))?;
    }
    page.push_str(&svg);
    judgement.fits.iter().try_for_each(|fit| verdicts::reasons(&mut page, fit))?;
    figure.write(folder, "ratios", &Style::default())?;
    write_file(&folder.join("report.html"), page + "</html>\n")
}

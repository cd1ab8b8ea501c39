//! Verdicts on a page: one table of all claims, and the reasons under each plot.

use std::fmt::{Result, Write};

use pdmlab_formats::xml_text;
use pdmlab_formula::count::brief;
use pdmlab_sweep::Fit;
use pdmlab_verdict::{Assessment, Verdict, group_by};

use crate::html::claim;

const LEGEND: &str = "<p>The constant is the greatest ratio of I/Os to the claim, over all families. Heap is the most that was \
    held, as a share of M. <em>Consistent</em> means that every order of growth that fits the counts is within the claim; it \
    proves no bound. Space is the claim on the blocks in use.</p>";

/// The least favourable of several verdicts, as a cell.
fn worst(verdicts: impl Iterator<Item = Verdict>) -> String {
    let name = verdicts.max_by_key(|verdict| verdict.gravity()).unwrap_or(Verdict::Untested).name();
    format!("<td class={name}>{name}")
}

fn greatest(figures: impl Iterator<Item = f64>) -> String {
    figures.reduce(f64::max).map_or("–".into(), brief)
}

/// A row for each algorithm of each experiment. If some vary N, the others are races, and are left to their sections.
pub(crate) fn overview(page: &mut String, fits: &[Fit]) -> Result {
    let mut claims = Vec::from_iter(fits.iter().filter(|fit| !fit.bound.is_empty()));
    let varies_size = |fit: &&Fit| fit.ios.findings.first().is_some_and(|in_size| in_size.witness.is_some());
    if claims.iter().any(varies_size) {
        claims.retain(|fit| varies_size(fit) || fit.verdict() == Verdict::Exceeds);
    } else if claims.is_empty() {
        return Ok(());
    }
    page.push_str("<div class=wide><table><tr><th>source of the claim<th>algorithm<th>claim<th>constant<th>heap<th>N<th>D<th>B<th>M<th>space<th>");
    for fits in group_by(claims, |fit| (&fit.experiment, fit.method())) {
        let source = if fits[0].is_given { "a bound of the user's own" } else { &fits[0].theorem };
        let [experiment, source, method] = [&fits[0].experiment, source, &fits[0].method()].map(xml_text);
        write!(
            page,
            "\n<tr><td class=source>{source}<td><a href=\"#{experiment}\">{method}</a><td>{}",
            claim(&fits[0].bound)
        )?;
        write!(page, "<td class=number>{}", greatest(fits.iter().flat_map(|fit| &fit.ratios).map(|all| all.greatest)))?;
        write!(page, "<td class=number>{}", greatest(fits.iter().flat_map(|fit| fit.heap_share)))?;
        page.extend(["N", "D", "B", "M"].map(|name| worst(fits.iter().map(|fit| fit.ios.verdict_on(name)))));
        page.push_str(&worst(fits.iter().filter(|fit| fit.space_ratios.is_some()).map(|fit| fit.space.verdict())));
        let others = fits.iter().flat_map(|fit| fit.ios.findings.iter().skip(4));
        for alike in group_by(others, |finding| finding.axis.name()) {
            write!(
                page,
                "{} in {}",
                worst(alike.iter().map(|finding| finding.verdict)),
                xml_text(alike[0].axis.name())
            )?;
        }
        if fits.iter().any(|fit| fit.unchecked > 0) {
            page.push_str("<td class=exceeds>unchecked");
        }
    }
    writeln!(page, "</table></div>{LEGEND}")
}

fn findings(page: &mut String, assessment: &Assessment) -> Result {
    assessment.findings.iter().try_for_each(|finding| {
        let (name, verdict, reason) =
            (xml_text(finding.axis.name()), finding.verdict.name(), xml_text(&finding.reason));
        write!(page, "<tr><td>{name}<td class={verdict}>{verdict}<td class=prose>{reason}")
    })
}

/// The verdict of one fit, which opens into the reason for each parameter.
pub(crate) fn reasons(page: &mut String, fit: &Fit) -> Result {
    let (method, family, verdict) = (xml_text(&fit.method()), xml_text(&fit.family), fit.verdict().name());
    let untested = fit.ios.untested().join(", ");
    let untested = if untested.is_empty() { untested } else { format!("; untested: {}", xml_text(&untested)) };
    write!(page, "<details><summary>{method} on {family} in {}: ", claim(&fit.bound))?;
    write!(
        page,
        "<span class={verdict}>{verdict}</span>{untested}</summary><p>Because {}.</p><table>",
        xml_text(&fit.reason())
    )?;
    findings(page, &fit.ios)?;
    page.push_str("</table>");
    if let Some(fitted) = &fit.fitted {
        write!(page, "<p>The formula that fits best is {}.", claim(fitted.text()))?;
    }
    if let Some(ratios) = &fit.ratios {
        let [mean, least, most] = [ratios.constant, ratios.least, ratios.greatest].map(brief);
        write!(page, "<p>The ratio runs from {least} to {most}, with a geometric mean of {mean}.")?;
    }
    if let Some(ratios) = &fit.space_ratios {
        let (verdict, reason) = (fit.space.verdict().name(), xml_text(&fit.space.reason()));
        write!(
            page,
            "<p>Space in {} blocks, with a constant of {}: ",
            claim(&fit.space_bound),
            brief(ratios.greatest)
        )?;
        write!(page, "<span class={verdict}>{verdict}</span>, because {reason}.")?;
    }
    writeln!(page, "</details>")
}

//! A scene as PDF, with the glyphs that it uses embedded.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow};
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::{Colour, FONT, Point, Scene, Shape, advance};

/// The size of a unit where none is given: a pixel of CSS.
const POINTS_IN_A_PIXEL: f64 = 0.75;
const FONT_KEY: Name = Name(b"F");
const FONT_NAME: Name = Name(b"PDMLAB+DejaVuSans");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs in use, renumbered from 0, and the character of each.
struct Subset {
    numbers: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

impl Subset {
    /// Writes the font as the object `first`, with its parts in the four after it.
    fn embed(&self, pdf: &mut Pdf, first: i32) -> Result<()> {
        let [font, glyphs, descriptor, file, meanings] = [0, 1, 2, 3, 4].map(|offset| Ref::new(first + offset));
        pdf.type0_font(font)
            .base_font(FONT_NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(meanings);
        let mut widths = pdf.cid_font(glyphs);
        widths.subtype(CidFontType::Type2).base_font(FONT_NAME).system_info(IDENTITY).font_descriptor(descriptor);
        widths.cid_to_gid_map_predefined(Name(b"Identity"));
        widths
            .widths()
            .consecutive(0, self.numbers.remapped_gids().map(|glyph| 1000.0 * advance(GlyphId(glyph)) as f32));
        widths.finish();

        let (scaled, bounds) =
            (|units: i16| 1000.0 * f32::from(units) / f32::from(FONT.units_per_em()), FONT.global_bounding_box());
        pdf.font_descriptor(descriptor)
            .name(FONT_NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(scaled(bounds.x_min), scaled(bounds.y_min), scaled(bounds.x_max), scaled(bounds.y_max)))
            .italic_angle(0.0)
            .ascent(scaled(FONT.ascender()))
            .descent(scaled(FONT.descender()))
            .cap_height(scaled(FONT.capital_height().unwrap_or(FONT.ascender())))
            .stem_v(80.0)
            .font_file2(file);
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.numbers);
        pdf.stream(file, &subset.map_err(|cause| anyhow!("cannot embed the font: {cause}"))?);
        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.characters.iter().for_each(|(&glyph, &character)| characters.pair(glyph, character));
        pdf.cmap(meanings, &characters.finish());
        Ok(())
    }
}

fn trace<'a>(content: &'a mut Content, points: &[Point], colour: Colour) -> &'a mut Content {
    let [red, green, blue] = colour.map(|part| f32::from(part) / 255.0);
    content.set_stroke_rgb(red, green, blue).set_fill_rgb(red, green, blue);
    for (at, &[x, y]) in points.iter().enumerate() {
        if at == 0 {
            content.move_to(x as f32, y as f32)
        } else {
            content.line_to(x as f32, y as f32)
        };
    }
    content
}

fn draw(content: &mut Content, shape: &Shape, subset: &mut Subset) {
    content.save_state();
    match shape {
        Shape::Line { points, colour, width, dashes } => {
            content.set_line_width(*width as f32).set_dash_pattern(dashes.iter().map(|&length| length as f32), 0.0);
            trace(content, points, *colour).stroke();
        }
        Shape::Polygon(points, colour) => drop(trace(content, points, *colour).fill_nonzero()),
        // A line of no length with round ends.
        Shape::Dot(centre, radius, colour) => {
            content.set_line_width(2.0 * *radius as f32).set_line_cap(LineCapStyle::RoundCap);
            trace(content, &[*centre; 2], *colour).stroke();
        }
        Shape::Text(text) => {
            content.begin_text().set_font(FONT_KEY, 1.0);
            for run in text.glyphs().chunk_by(|a, b| a.size == b.size) {
                let numbers = Vec::from_iter(run.iter().map(|glyph| subset.numbers.remap(glyph.id.0)));
                subset.characters.extend(numbers.iter().copied().zip(run.iter().map(|glyph| glyph.character)));
                content
                    .set_text_matrix(text.matrix(&run[0]))
                    .show(Str(&Vec::from_iter(numbers.iter().flat_map(|one| one.to_be_bytes()))));
            }
            content.end_text();
        }
    }
    content.restore_state();
}

impl Scene {
    pub(crate) fn pdf(&self) -> Result<Vec<u8>> {
        let scale = self.points_in_a_unit.unwrap_or(POINTS_IN_A_PIXEL);
        let [width, height] = self.size.map(|units| (units * scale) as f32);
        let (mut content, mut subset) =
            (Content::new(), Subset { numbers: GlyphRemapper::new(), characters: BTreeMap::new() });
        content.transform([scale as f32, 0.0, 0.0, -scale as f32, 0.0, height]);
        self.shapes.iter().for_each(|shape| draw(&mut content, shape, &mut subset));

        let (mut pdf, [catalogue, pages, page, contents, font]) = (Pdf::new(), [1, 2, 3, 4, 5].map(Ref::new));
        // pdfTeX warns of any later version.
        pdf.set_version(1, 5);
        pdf.catalog(catalogue).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let mut sheet = pdf.page(page);
        sheet
            .parent(pages)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(contents)
            .resources()
            .fonts()
            .pair(FONT_KEY, font);
        sheet.finish();
        pdf.stream(contents, &content.finish());
        subset.embed(&mut pdf, font.get())?;
        Ok(pdf.finish())
    }
}

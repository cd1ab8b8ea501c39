//! PDF, with the glyphs that it uses embedded.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow};
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::{GlyphId, RawFace, Tag};

use super::fonts::Font;
use super::text::{Glyph, Line};
use super::{Colour, Paper, Point, Surface};

/// The size of a unit where none is given: a pixel of CSS.
const POINTS_IN_A_PIXEL: f64 = 0.75;
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
const OBJECTS_OF_A_FONT: usize = 5;

/// The glyphs in use of one font, renumbered from 0, and the character of each.
struct Subset {
    font: &'static Font,
    /// What the page calls it.
    key: String,
    numbers: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

impl Subset {
    /// The code that shows a glyph.
    fn add(&mut self, glyph: &Glyph) -> [u8; 2] {
        let number = self.numbers.remap(glyph.id.0);
        self.characters.insert(number, glyph.character);
        number.to_be_bytes()
    }

    /// Writes the font as the object `first`, with its parts in those after it.
    fn embed(&self, pdf: &mut pdf_writer::Pdf, first: Ref) -> Result<()> {
        let Font { family, face, index } = self.font;
        let [font, glyphs, descriptor, file, meanings]: [Ref; OBJECTS_OF_A_FONT] =
            std::array::from_fn(|offset| Ref::new(first.get() + offset as i32));
        let name = format!("PDMLAB+{}", family.replace(' ', ""));
        let name = Name(name.as_bytes());
        let is_truetype = face.tables().glyf.is_some();
        let thousandths = |ems: f64| 1000.0 * ems as f32;

        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(meanings);
        let mut table = pdf.cid_font(glyphs);
        table.subtype(if is_truetype { CidFontType::Type2 } else { CidFontType::Type0 });
        table.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        if is_truetype {
            table.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let advances = self.numbers.remapped_gids().map(|glyph| thousandths(self.font.advance(GlyphId(glyph))));
        table.widths().consecutive(0, advances);
        table.finish();

        let scaled = |length: i16| thousandths(self.font.ems(length));
        let bounds = face.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(scaled(bounds.x_min), scaled(bounds.y_min), scaled(bounds.x_max), scaled(bounds.y_max)))
            .italic_angle(0.0)
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(80.0)
            .pair(Name(if is_truetype { b"FontFile2" } else { b"FontFile3" }), file);

        let subset =
            subsetter::subset(face.raw_face().data, *index, &self.numbers).map_err(|cause| anyhow!("{cause}"))?;
        if is_truetype {
            pdf.stream(file, &subset);
        } else {
            // PDF 1.5 takes the outlines of an OpenType font without the file around them.
            let outlines = RawFace::parse(&subset, 0)?.table(Tag::from_bytes(b"CFF ")).context("it has no outlines")?;
            pdf.stream(file, outlines).pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        }
        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.characters.iter().for_each(|(&glyph, &character)| characters.pair(glyph, character));
        pdf.cmap(meanings, &characters.finish());
        Ok(())
    }
}

pub(super) struct Pdf {
    /// Width and height, in points.
    size: [f32; 2],
    content: Content,
    subsets: Vec<Subset>,
}

impl Pdf {
    pub(super) fn new(paper: Paper) -> Self {
        let scale = paper.points_in_a_unit.unwrap_or(POINTS_IN_A_PIXEL);
        let size @ [_, height] = paper.size.map(|units| (units * scale) as f32);
        let mut content = Content::new();
        content.transform([scale as f32, 0.0, 0.0, -scale as f32, 0.0, height]);
        Self { size, content, subsets: Vec::new() }
    }

    /// The place of a font among the subsets, where it is added if it is new.
    fn place_of(&mut self, font: &'static Font) -> usize {
        self.subsets.iter().position(|subset| subset.font.is(font)).unwrap_or_else(|| {
            let key = format!("F{}", self.subsets.len());
            self.subsets.push(Subset { font, key, numbers: GlyphRemapper::new(), characters: BTreeMap::new() });
            self.subsets.len() - 1
        })
    }

    fn trace(&mut self, points: &[Point], colour: Colour) -> &mut Content {
        let [red, green, blue] = colour.map(|part| f32::from(part) / 255.0);
        self.content.set_stroke_rgb(red, green, blue).set_fill_rgb(red, green, blue);
        for (at, &[x, y]) in points.iter().enumerate() {
            match at {
                0 => self.content.move_to(x as f32, y as f32),
                _ => self.content.line_to(x as f32, y as f32),
            };
        }
        &mut self.content
    }
}

impl Surface for Pdf {
    fn stroke(&mut self, points: &[Point], colour: Colour, width: f64, dashes: &[f64]) {
        let dashes = dashes.iter().map(|&length| length as f32);
        self.content.save_state().set_line_width(width as f32).set_dash_pattern(dashes, 0.0);
        self.trace(points, colour).stroke().restore_state();
    }

    fn fill(&mut self, corners: &[Point], colour: Colour) {
        self.content.save_state();
        self.trace(corners, colour).fill_nonzero().restore_state();
    }

    /// A line of no length with round ends.
    fn dot(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.content.save_state().set_line_width(2.0 * radius as f32).set_line_cap(LineCapStyle::RoundCap);
        self.trace(&[centre; 2], colour).stroke().restore_state();
    }

    fn text(&mut self, line: &Line) {
        self.content.begin_text();
        for run in line.glyphs().chunk_by(|a, b| a.script == b.script && a.font.is(b.font)) {
            let place = self.place_of(run[0].font);
            let subset = &mut self.subsets[place];
            let codes = Vec::from_iter(run.iter().flat_map(|glyph| subset.add(glyph)));
            self.content.set_font(Name(subset.key.as_bytes()), 1.0).set_text_matrix(run[0].matrix).show(Str(&codes));
        }
        self.content.end_text();
    }

    fn finish(self: Box<Self>) -> Result<Vec<u8>> {
        let Self { size: [width, height], content, subsets } = *self;
        let [catalogue, pages, page, contents] = [1, 2, 3, 4].map(Ref::new);
        let fonts = || subsets.iter().zip((contents.get() + 1..).step_by(OBJECTS_OF_A_FONT).map(Ref::new));
        let mut pdf = pdf_writer::Pdf::new();
        // pdfTeX warns of any later version.
        pdf.set_version(1, 5);
        pdf.catalog(catalogue).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let mut sheet = pdf.page(page);
        sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        sheet.resources().fonts().pairs(fonts().map(|(subset, object)| (Name(subset.key.as_bytes()), object)));
        sheet.finish();
        pdf.stream(contents, &content.finish());
        for (subset, object) in fonts() {
            subset.embed(&mut pdf, object).with_context(|| format!("cannot embed the font {}", subset.font.family))?;
        }
        Ok(pdf.finish())
    }
}

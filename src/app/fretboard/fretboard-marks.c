/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard-marks.h"

#include "app/model/chord-outlook.h"
#include "app/widgets/paint.h"
#include "music/backing.h"

#include <math.h>

/* A whole tone pushes a string about as far as its neighbour. */
#define CENTS_PER_STRING_GAP 260.0
/* With less room than this only the frets with inlays are numbered. */
#define NUMBER_ROOM 24
#define STRING_REACH 7 /* pixels to either side, with its shadow and its glow */
#define HALO 2.1       /* times the radius of a dot */
/* Time to find the next chord's tones and move the hand. A short chord gives half its own. */
#define COMING_SECONDS 1.0

/* The wood is dark in every theme, so the colours on it are fixed. */
typedef struct {
  GdkRGBA fill;
  GdkRGBA edge;
  GdkRGBA text;
  double scale;
} Dot;

static const Dot sounding = {{1, 0.72f, 0.2f, 1}, {1, 0.93f, 0.7f, 1}, {0.2f, 0.1f, 0, 1}, 1};
static const Dot selected = {{0.13f, 0.47f, 0.88f, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}, 1};
static const Dot elsewhere = {
    {0.07f, 0.14f, 0.25f, 0.92f}, {0.45f, 0.7f, 1, 1}, {0.7f, 0.84f, 1, 1}, 0.92};
static const Dot in_chord = {
    {0.93f, 0.91f, 0.87f, 1}, {0, 0, 0, 0.3f}, {0.15f, 0.12f, 0.1f, 1}, 0.92};
static const Dot hovered = {{0.1f, 0.07f, 0.05f, 0.8f}, {1, 1, 1, 0.8f}, {1, 1, 1, 1}, 1};
static const Dot moved = {{0.57f, 0.25f, 0.67f, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}, 1};
static const Dot vacated = {{0.1f, 0.07f, 0.05f, 0.8f}, {0.86f, 0.54f, 0.87f, 1}, {0}, 0.6};
static const Dot at_nut = {{0}, {0}, {1, 0.96f, 0.9f, 0.8f}, 1};
static const Dot on_capo = {{0.2f, 0.2f, 0.22f, 1}, {0}, {1, 1, 1, 0.85f}, 0.85};
static const Dot in_scale = {
    {0.13f, 0.2f, 0.16f, 1}, {0.5f, 0.85f, 0.62f, 0.45f}, {0.68f, 0.92f, 0.76f, 1}, 0.8};
static const Dot tonic = {{0.11f, 0.52f, 0.33f, 1}, {0.6f, 0.95f, 0.72f, 0.9f}, {1, 1, 1, 1}, 0.86};
static const Dot chord_root = {{0.8f, 0.11f, 0.17f, 1}, {1, 0.85f, 0.85f, 1}, {1, 1, 1, 1}, 0.92};
static const Dot coming = {{0}, {0.55f, 0.78f, 1, 1}, {0}, 1.08};

/* A place on the line of fifths (C is 0, G 1, F -1), from `lowest` up. */
static int fifths_of(int pitch, int lowest) {
  return lowest + rs_pitch_class(7 * pitch - lowest);
}

/* A chord's tone is spelled from its root, so that A7 has a C♯ even in D minor. */
static bool is_flat(const RsFretboardScene *scene, int pitch) {
  RsChord chord = scene->chord;
  if (!(rs_chord_pitch_classes(chord) >> rs_pitch_class(pitch) & 1))
    return rs_key_fifths(scene->key) < 0;
  int root = fifths_of(chord.root, rs_chord_root_is_flat(chord, scene->key) ? -6 : -1);
  return root + fifths_of(pitch - chord.root, chord.quality == RS_CHORD_AUGMENTED ? -3 : -6) < 0;
}

static char *name_of(const RsFretboardScene *scene, int pitch) {
  return rs_pitch_class_name(pitch, scene->names, is_flat(scene, pitch));
}

static void draw_dot_at(const RsFretboardScene *scene, cairo_t *cr, const Dot *dot, int string,
                        int fret, double push) {
  const RsNeck *neck = &scene->neck;
  double x = rs_neck_x(neck, fret);
  double y = rs_neck_y(neck, string) + push;
  double radius = rs_neck_radius(neck, fret) * dot->scale;
  cairo_new_path(cr);
  cairo_arc(cr, x, y, radius - 0.5, 0, 2 * G_PI);
  gdk_cairo_set_source_rgba(cr, &dot->fill);
  cairo_fill_preserve(cr);
  gdk_cairo_set_source_rgba(cr, &dot->edge);
  cairo_set_line_width(cr, 1.5 * dot->scale * dot->scale);
  cairo_stroke(cr);
  if (dot->text.alpha == 0)
    return;
  g_autofree char *name = name_of(scene, rs_instrument_pitch_at(&neck->instrument, string, fret));
  gdk_cairo_set_source_rgba(cr, &dot->text);
  rs_paint_label(scene->widget, cr, name, x, y, radius * 1.12, radius * 1.7);
}

static void draw_dot(const RsFretboardScene *scene, cairo_t *cr, const Dot *dot, int string,
                     int fret) {
  if (string > 0 && fret >= 0)
    draw_dot_at(scene, cr, dot, string, fret, 0);
}

static void draw_fret_numbers(const RsFretboardScene *scene, cairo_t *cr) {
  const RsNeck *neck = &scene->neck;
  int last = rs_instrument_last_fret(&neck->instrument);
  bool roomy = fabs(rs_neck_x(neck, last) - rs_neck_x(neck, last - 1)) >= NUMBER_ROOM;
  for (int fret = 1; fret <= last; fret++) {
    bool inlay = rs_neck_has_inlay(fret + neck->instrument.capo);
    if (!inlay && !roomy)
      continue;
    g_autofree char *number = g_strdup_printf("%d", fret);
    rs_paint_use_colour(scene->widget, cr, "window_fg_color", inlay ? 0.9 : 0.5);
    rs_paint_label(scene->widget, cr, number, rs_neck_x(neck, fret),
                   rs_neck_bottom(neck) + RS_NECK_FOOTER / 2.0 + 1, 10.5, NUMBER_ROOM);
  }
}

static void draw_open_names(const RsFretboardScene *scene, cairo_t *cr) {
  const RsNeck *neck = &scene->neck;
  for (int string = 1; string <= neck->instrument.string_count; string++)
    draw_dot(scene, cr, neck->instrument.capo ? &on_capo : &at_nut, string, 0);
}

void rs_fretboard_draw_board(const RsFretboardScene *scene, cairo_t *cr) {
  rs_neck_draw(&scene->neck, cr);
  draw_fret_numbers(scene, cr);
}

static double push_of(const RsFretboardScene *scene, int string) {
  const RsStringLight *light = &scene->lights[string - 1];
  double push = fmin(light->cents / CENTS_PER_STRING_GAP, 1) * scene->neck.string_gap;
  if (light->fret == 0 || light->glow == 0)
    return 0;
  return 2 * string <= scene->neck.instrument.string_count ? push : -push; /* towards the middle */
}

graphene_rect_t rs_fretboard_string_area(const RsFretboardScene *scene, int string) {
  double push = push_of(scene, string);
  return GRAPHENE_RECT_INIT(0, rs_neck_y(&scene->neck, string) + fmin(push, 0) - STRING_REACH,
                            scene->neck.width, fabs(push) + 2 * STRING_REACH);
}

void rs_fretboard_draw_string(const RsFretboardScene *scene, cairo_t *cr, int string) {
  const RsStringLight *light = &scene->lights[string - 1];
  rs_neck_draw_string(&scene->neck, cr, string, light->fret, push_of(scene, string), light->glow);
}

/* Every place of some pitch classes, which are given as bits. */
static void draw_everywhere(const RsFretboardScene *scene, cairo_t *cr, const Dot *dot,
                            unsigned pitch_classes) {
  const RsInstrument *instrument = &scene->neck.instrument;
  for (int string = 1; string <= instrument->string_count; string++)
    for (int fret = 0; fret <= rs_instrument_last_fret(instrument); fret++)
      if (pitch_classes >> rs_pitch_class(rs_instrument_pitch_at(instrument, string, fret)) & 1)
        draw_dot(scene, cr, dot, string, fret);
}

static unsigned scale_of(RsKey key) {
  unsigned pitch_classes = 0;
  for (int pitch = 0; pitch < 12; pitch++)
    pitch_classes |= (unsigned)rs_key_contains(key, pitch) << pitch;
  return pitch_classes;
}

bool rs_fretboard_follow_chords(RsFretboardScene *scene) {
  RsDocument *document = scene->document;
  const RsTake *take = rs_document_get_take(document);
  double now = rs_document_get_cursor(document);
  RsChordOutlook outlook = {0};
  if (scene->show_chord_tones && rs_take_has_backing_chords(take) &&
      (rs_document_is_recording(document) || rs_document_is_playing(document)))
    outlook = rs_chord_outlook_at(take, now);
  if (outlook.change_seconds - now > fmin(COMING_SECONDS, now - outlook.since_seconds))
    outlook.next = (RsChord){RS_CHORD_NONE};
  if (rs_chord_equal(outlook.now, scene->chord) &&
      rs_chord_equal(outlook.next, scene->coming_chord))
    return false;
  scene->chord = outlook.now;
  scene->coming_chord = outlook.next;
  return true;
}

void rs_fretboard_draw_names(const RsFretboardScene *scene, cairo_t *cr) {
  unsigned tones = rs_chord_pitch_classes(scene->chord);
  unsigned root = tones & 1U << scene->chord.root;
  unsigned scale = scene->show_scale ? scale_of(scene->key) & ~tones : 0;
  unsigned home = scale & 1U << scene->key.tonic;
  draw_open_names(scene, cr);
  draw_everywhere(scene, cr, &in_scale, scale & ~home);
  draw_everywhere(scene, cr, &tonic, home);
  draw_everywhere(scene, cr, &in_chord, tones & ~root);
  draw_everywhere(scene, cr, &chord_root, root);
  draw_everywhere(scene, cr, &coming, rs_chord_pitch_classes(scene->coming_chord));
}

static void draw_caret_string(const RsFretboardScene *scene, cairo_t *cr, int string) {
  const RsNeck *neck = &scene->neck;
  cairo_move_to(cr, rs_neck_x(neck, 0), rs_neck_y(neck, string));
  cairo_line_to(cr, rs_neck_x(neck, rs_instrument_last_fret(&neck->instrument)),
                rs_neck_y(neck, string));
  cairo_set_source_rgba(cr, 0.35, 0.62, 1, 0.3);
  cairo_set_line_width(cr, neck->string_gap * 0.7);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_stroke(cr);
}

/* Each place once, however often a long passage comes back to it. */
static void draw_places(const RsFretboardScene *scene, cairo_t *cr, const Dot *dot,
                        const GArray *notes) {
  guint64 drawn[RS_MAX_STRINGS + 1] = {0};
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    if (!(drawn[note->string] >> note->fret & 1))
      draw_dot(scene, cr, dot, note->string, note->fret);
    drawn[note->string] |= (guint64)1 << note->fret;
  }
}

static void draw_selection(const RsFretboardScene *scene, cairo_t *cr) {
  const RsSelection *selection = rs_document_get_selection(scene->document);
  const RsInstrument *instrument = &scene->neck.instrument;
  g_autoptr(GArray) notes = rs_document_get_selected_notes(scene->document);
  if (selection->kind == RS_SELECTION_CARET)
    draw_caret_string(scene, cr, selection->caret_string);
  if (selection->kind == RS_SELECTION_CARET || selection->kind == RS_SELECTION_NOTE) {
    g_autoptr(GArray) chord = rs_document_get_caret_chord(scene->document);
    draw_places(scene, cr, &in_chord, chord);
  }
  if (selection->kind == RS_SELECTION_NOTE) {
    int pitch = g_array_index(notes, RsNote, 0).pitch;
    for (int string = 1; string <= instrument->string_count; string++)
      draw_dot(scene, cr, &elsewhere, string, rs_instrument_fret_for(instrument, string, pitch));
  }
  draw_places(scene, cr, &selected, notes);
}

static void draw_move(const RsFretboardScene *scene, cairo_t *cr, const RsMove *move) {
  const RsNeck *neck = &scene->neck;
  cairo_move_to(cr, rs_neck_x(neck, move->from_fret), rs_neck_y(neck, move->from_string));
  cairo_line_to(cr, rs_neck_x(neck, move->fret), rs_neck_y(neck, move->string));
  gdk_cairo_set_source_rgba(cr, &vacated.edge);
  cairo_set_line_width(cr, 2);
  cairo_stroke(cr);
  draw_dot(scene, cr, &vacated, move->from_string, move->from_fret);
  draw_dot(scene, cr, &moved, move->string, move->fret);
}

bool rs_fretboard_has_marks(const RsFretboardScene *scene) {
  return scene->hover_string || scene->moves.count > 0 ||
         rs_document_get_selection(scene->document)->kind != RS_SELECTION_NONE;
}

void rs_fretboard_draw_marks(const RsFretboardScene *scene, cairo_t *cr) {
  draw_dot(scene, cr, &hovered, scene->hover_string, scene->hover_fret);
  draw_selection(scene, cr);
  for (int i = 0; i < scene->moves.count; i++)
    draw_move(scene, cr, &scene->moves.moves[i]);
}

graphene_rect_t rs_fretboard_light_area(const RsFretboardScene *scene, int string) {
  int fret = scene->lights[string - 1].fret;
  double reach = HALO * rs_neck_radius(&scene->neck, fret);
  return GRAPHENE_RECT_INIT(rs_neck_x(&scene->neck, fret) - reach,
                            rs_neck_y(&scene->neck, string) + push_of(scene, string) - reach,
                            2 * reach, 2 * reach);
}

void rs_fretboard_draw_light(const RsFretboardScene *scene, cairo_t *cr, int string) {
  const RsStringLight *light = &scene->lights[string - 1];
  double push = push_of(scene, string);
  double x = rs_neck_x(&scene->neck, light->fret);
  double y = rs_neck_y(&scene->neck, string) + push;
  double reach = HALO * rs_neck_radius(&scene->neck, light->fret);
  cairo_pattern_t *halo = cairo_pattern_create_radial(x, y, reach / 3, x, y, reach);
  cairo_pattern_add_color_stop_rgba(halo, 0, 1, 0.7, 0.2, 0.6);
  cairo_pattern_add_color_stop_rgba(halo, 1, 1, 0.6, 0.1, 0);
  cairo_push_group(cr);
  cairo_set_source(cr, halo);
  cairo_paint(cr);
  draw_dot_at(scene, cr, &sounding, string, light->fret, push);
  cairo_pop_group_to_source(cr);
  cairo_paint_with_alpha(cr, light->glow);
  cairo_pattern_destroy(halo);
}

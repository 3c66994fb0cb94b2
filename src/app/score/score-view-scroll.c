/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Rows out of sight have only estimated heights, so the place in the take is kept by a time and
 * not by a number of pixels, and the adjustment is corrected as rows are engraved. */
#include "app/score/score-view-private.h"

#include <math.h>

#define PIXELS_PER_SPACE 8.0 /* at a zoom of 1 */
#define SIDE_MARGIN 2.5
#define NARROW_SIDE_MARGIN 1.25
#define NARROW_WIDTH 70.0
#define TOP_MARGIN 0.5
#define BOTTOM_MARGIN 1.0
#define WIDEST_LINE 170.0 /* the eye loses its way back along longer ones */
#define GLIDE_MS 250
#define FARTHEST_GLIDE 2.0 /* in heights of the view; further, it jumps */

static double view_height(const RsScoreView *self) {
  return gtk_widget_get_height(GTK_WIDGET(self)) / self->space;
}

static double clamp_top(const RsScoreView *self, double top) {
  double last = rs_layout_height(self->layout) + BOTTOM_MARGIN - view_height(self);
  return fmax(fmin(top, last), -TOP_MARGIN);
}

static void scroll_to(RsScoreView *self, double top) {
  if (!isnan(self->anchor_offset))
    self->anchor_offset += top - self->top;
  self->top = top;
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void on_glide(double top, void *self) {
  scroll_to(self, top);
}

void rs_score_view_stop_gliding(RsScoreView *self) {
  if (self->glide && adw_animation_get_state(self->glide) == ADW_ANIMATION_PLAYING)
    adw_animation_pause(self->glide);
}

static void on_scrolled(RsScoreView *self, GtkAdjustment *adjustment) {
  if (self->configuring || !self->score)
    return;
  rs_score_view_stop_gliding(self);
  scroll_to(self, gtk_adjustment_get_value(adjustment) / self->space - TOP_MARGIN);
}

void rs_score_view_set_vadjustment(RsScoreView *self, GtkAdjustment *adjustment) {
  if (self->vadjustment)
    g_signal_handlers_disconnect_by_data(self->vadjustment, self);
  g_set_object(&self->vadjustment, adjustment);
  if (adjustment)
    g_signal_connect_swapped(adjustment, "value-changed", G_CALLBACK(on_scrolled), self);
}

void rs_score_view_init_scrolling(RsScoreView *self) {
  self->space = PIXELS_PER_SPACE;
  self->anchor_offset = NAN;
  self->glide = adw_timed_animation_new(GTK_WIDGET(self), 0, 0, GLIDE_MS,
                                        adw_callback_animation_target_new(on_glide, self, NULL));
}

/* An even number of the screen's own pixels, and few enough for the narrowest page to fit. */
static double choose_space(RsScoreView *self, int width) {
  double step = 2.0 / gtk_widget_get_scale_factor(GTK_WIDGET(self));
  double largest = floor(width / (RS_MIN_PAGE_WIDTH + 2 * NARROW_SIDE_MARGIN) / step);
  return step * fmax(fmin(round(PIXELS_PER_SPACE * self->zoom / step), largest), 1);
}

static RsPageStyle choose_style(const RsScoreView *self, int width) {
  double spaces = width / self->space;
  spaces -= 2 * (spaces < NARROW_WIDTH ? NARROW_SIDE_MARGIN : SIDE_MARGIN);
  return (RsPageStyle){
      .medium = rs_document_is_recording(self->document) ? RS_MEDIUM_LIVE : RS_MEDIUM_SCREEN,
      .width = CLAMP(floor(spaces), RS_MIN_PAGE_WIDTH, WIDEST_LINE),
      .staff = self->show_score && !self->chord_chart,
      .tablature = (self->show_tablature || !self->show_score) && !self->chord_chart,
      .note_names = self->solfege ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS,
      .chord_degrees = self->chord_degrees,
  };
}

static void update_layout(RsScoreView *self, int width) {
  self->space = choose_space(self, width);
  RsPageStyle style = choose_style(self, width);
  self->left = round((width - style.width * self->space) / 2);
  bool renewed;
  self->score = rs_score_source_refresh(self->source, &renewed);
  if (!renewed && rs_page_style_equal(&style, &rs_layout_get_engraver(self->layout)->style))
    return;
  rs_layout_update(self->layout, self->score, &style);
  if (!isnan(self->anchor_offset)) {
    int row = rs_layout_row_at_time(self->layout, self->anchor_seconds);
    self->top = rs_layout_peek_row(self->layout, row)->top + self->anchor_offset;
  }
}

/* Engraves the rows in sight. What was already in sight stays where it is on the screen. */
static void engrave_in_sight(RsScoreView *self) {
  for (bool settled = false; !settled;) {
    self->top = clamp_top(self, self->top);
    self->first_row = rs_layout_row_at(self->layout, self->top);
    self->end_row = rs_layout_row_at(self->layout, self->top + view_height(self)) + 1;
    int fixed = self->first_row;
    while (fixed < self->end_row && !rs_layout_peek_row(self->layout, fixed)->measured)
      fixed++;
    bool holds = fixed < self->end_row && self->top > -TOP_MARGIN;
    const RsRow *row = rs_layout_peek_row(self->layout, holds ? fixed : self->first_row);
    double offset = self->top - row->top;
    settled = true;
    for (int i = self->first_row; i < self->end_row; i++) {
      settled = settled && rs_layout_peek_row(self->layout, i)->measured;
      rs_layout_engrave_row(self->layout, i);
    }
    self->top = row->top + offset;
  }
  rs_layout_keep_rows(self->layout, self->first_row - 1, self->end_row + 1);
}

static void set_anchor(RsScoreView *self) {
  const RsRow *row = rs_layout_peek_row(self->layout, self->first_row);
  self->anchor_offset = row->system ? self->top - row->top : NAN;
  if (row->system && rs_layout_row_at_time(self->layout, self->anchor_seconds) != self->first_row)
    self->anchor_seconds =
        (rs_layout_row_start(self->layout, row) + rs_layout_row_end(self->layout, row)) / 2;
}

/* The nearest top at which a row is in sight; a row that is too tall shows its tablature. While
 * the take plays, the row after it is to be in sight too, so that the reader can look ahead. */
static double top_for_row(RsScoreView *self, int index, bool look_ahead) {
  const RsRow *row = rs_layout_engrave_row(self->layout, index);
  double bottom = row->top + row->height;
  double wanted = bottom;
  if (look_ahead && index + 1 < rs_layout_row_count(self->layout))
    wanted += rs_layout_engrave_row(self->layout, index + 1)->height;
  double top = fmin(fmax(self->top, wanted - view_height(self)), row->top);
  return clamp_top(self, fmax(top, bottom - view_height(self)));
}

/* The first line of an idea that is out of sight goes to the top, so that the idea is seen whole.
 */
static double top_for_cursor(RsScoreView *self, int index) {
  const RsRow *row = rs_layout_engrave_row(self->layout, index);
  const RsScoreEvent *first = &self->score->events[row->first];
  bool opening =
      first->bar > 0 && first->tick == 0 && rs_bar_opens_section(self->score, first->bar);
  if (opening && !rs_document_is_recording(self->document) &&
      row->top + row->height > self->top + view_height(self))
    return clamp_top(self, row->top);
  return top_for_row(self, index, rs_document_is_playing(self->document));
}

static void glide_to(RsScoreView *self, double top) {
  AdwTimedAnimation *glide = ADW_TIMED_ANIMATION(self->glide);
  if (adw_animation_get_state(self->glide) == ADW_ANIMATION_PLAYING &&
      adw_timed_animation_get_value_to(glide) == top)
    return;
  rs_score_view_stop_gliding(self);
  gboolean animate;
  g_object_get(gtk_widget_get_settings(GTK_WIDGET(self)), "gtk-enable-animations", &animate, NULL);
  if (!animate || top == self->top || !gtk_widget_get_mapped(GTK_WIDGET(self)) ||
      fabs(top - self->top) > FARTHEST_GLIDE * view_height(self)) {
    self->top = top;
    return;
  }
  adw_timed_animation_set_value_from(glide, self->top);
  adw_timed_animation_set_value_to(glide, top);
  adw_animation_play(self->glide);
}

static int cursor_row(const RsScoreView *self) {
  return rs_layout_row_at_time(self->layout, rs_document_get_cursor(self->document));
}

static bool is_running(const RsScoreView *self) {
  return rs_document_is_playing(self->document) || rs_document_is_recording(self->document);
}

/* The view goes along with the cursor, unless the user has scrolled away from it. */
static void follow(RsScoreView *self, bool was_in_sight) {
  int index = cursor_row(self);
  const RsRow *row = rs_layout_peek_row(self->layout, index);
  if (is_running(self) && was_in_sight && self->reveal == RS_REVEAL_NOTHING) {
    rs_layout_engrave_row(self->layout, index);
    if (index != self->followed_row || row->top + row->height != self->followed_bottom)
      self->reveal = RS_REVEAL_CURSOR;
  }
  /* Engraving what comes into sight corrects its estimated heights, which moves the goal. */
  for (int attempt = 0; attempt < 2; attempt++) {
    if (self->reveal == RS_REVEAL_CURSOR) {
      glide_to(self, top_for_cursor(self, index));
    } else if (self->reveal == RS_REVEAL_CARET) {
      double seconds = rs_document_get_selection(self->document)->caret_seconds;
      glide_to(self, top_for_row(self, rs_layout_row_at_time(self->layout, seconds), false));
    }
    engrave_in_sight(self);
  }
  self->reveal = RS_REVEAL_NOTHING;
  self->followed_row = index;
  self->followed_bottom = row->top + row->height;
}

static bool followed_row_in_sight(const RsScoreView *self) {
  return adw_animation_get_state(self->glide) == ADW_ANIMATION_PLAYING ||
         (self->followed_row >= self->first_row && self->followed_row < self->end_row);
}

/* Not during an allocation: the scrollbar would ask for another, and GTK 4.8 then loses the next
 * request of this widget. */
static void configure_adjustments(RsScoreView *self) {
  int width = gtk_widget_get_width(GTK_WIDGET(self));
  int height = gtk_widget_get_height(GTK_WIDGET(self));
  self->top = clamp_top(self, self->top);
  double whole = (rs_layout_height(self->layout) + TOP_MARGIN + BOTTOM_MARGIN) * self->space;
  self->configuring = true;
  if (self->hadjustment)
    gtk_adjustment_configure(self->hadjustment, 0, 0, width, 0, 0, width);
  if (self->vadjustment)
    gtk_adjustment_configure(self->vadjustment, (self->top + TOP_MARGIN) * self->space, 0,
                             fmax(whole, height), 0.1 * height, 0.9 * height, height);
  self->configuring = false;
}

static gboolean on_laid_out(void *user_data) {
  RsScoreView *self = user_data;
  self->configure_idle = 0;
  configure_adjustments(self);
  return G_SOURCE_REMOVE;
}

void rs_score_view_lay_out(RsScoreView *self, int width) {
  bool was_in_sight = followed_row_in_sight(self);
  update_layout(self, width);
  self->top = clamp_top(self, self->top);
  follow(self, was_in_sight);
  set_anchor(self);
  if (!self->configure_idle)
    self->configure_idle = g_idle_add_full(G_PRIORITY_HIGH, on_laid_out, self, NULL);
}

void rs_score_view_reveal(RsScoreView *self, RsReveal what) {
  self->reveal = what;
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

void rs_score_view_follow_cursor(RsScoreView *self) {
  if (!self->score)
    return;
  int row = cursor_row(self);
  bool arrives = row >= self->first_row && row < self->end_row;
  graphene_rect_t line;
  bool shown = rs_score_view_cursor_rect(self, &line);
  if (row != self->followed_row && (arrives || followed_row_in_sight(self)))
    gtk_widget_queue_allocate(GTK_WIDGET(self));
  else if (shown ? line.origin.x != self->cursor_x : !isnan(self->cursor_x))
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/print.h"

#include "app/widgets/message-dialog.h"
#include "formats/pages/pages.h"
#include "notation/engrave/pagination.h"

#include <adwaita.h>
#include <glib/gi18n.h>
#include <math.h>

typedef struct {
  GWeakRef parent;
  RsTake *take;
  RsPageStyle style;
  RsPagination *pages;
  double points_per_space;
} Job;

/* The printer and paper of the last job are offered for the next. */
static GtkPrintSettings *last_settings;
static GtkPageSetup *last_page_setup;

static void job_free(void *data) {
  Job *job = data;
  g_weak_ref_clear(&job->parent);
  g_clear_pointer(&job->pages, rs_pagination_free);
  rs_take_free(job->take);
  g_free(job);
}

/* On small paper the music is made smaller. */
static void on_begin_print(GtkPrintOperation *operation, GtkPrintContext *context, Job *job) {
  double width = gtk_print_context_get_width(context);
  double height = gtk_print_context_get_height(context);
  job->points_per_space =
      fmin(RS_POINTS_PER_SPACE, fmin(width / RS_MIN_SHEET_WIDTH, height / RS_MIN_SHEET_HEIGHT));
  g_clear_pointer(&job->pages, rs_pagination_free);
  job->pages = rs_pagination_new(job->take, job->style, width / job->points_per_space,
                                 height / job->points_per_space);
  gtk_print_operation_set_n_pages(operation, rs_pagination_page_count(job->pages));
  g_set_object(&last_page_setup, gtk_print_context_get_page_setup(context));
}

static void on_draw_page(GtkPrintOperation *operation, GtkPrintContext *context, int page,
                         Job *job) {
  cairo_t *cr = gtk_print_context_get_cairo_context(context);
  cairo_save(cr);
  cairo_scale(cr, job->points_per_space, job->points_per_space);
  rs_pagination_paint(job->pages, page, cr);
  cairo_restore(cr);
}

static void on_done(GtkPrintOperation *operation, GtkPrintOperationResult result, Job *job) {
  if (result == GTK_PRINT_OPERATION_RESULT_APPLY)
    g_set_object(&last_settings, gtk_print_operation_get_print_settings(operation));
  if (result != GTK_PRINT_OPERATION_RESULT_ERROR)
    return;
  g_autoptr(GError) error = NULL;
  gtk_print_operation_get_error(operation, &error);
  g_autoptr(GtkWindow) parent = g_weak_ref_get(&job->parent);
  AdwMessageDialog *dialog =
      rs_message_dialog_new(parent, _("Could Not Print"), error ? error->message : NULL);
  adw_message_dialog_add_response(dialog, "close", _("_Close"));
  gtk_window_present(GTK_WINDOW(dialog));
}

static GtkPageSetup *first_page_setup(RsExportPaper paper) {
  GtkPageSetup *setup = gtk_page_setup_new();
  g_autoptr(GtkPaperSize) size =
      gtk_paper_size_new(paper == RS_EXPORT_LETTER ? GTK_PAPER_NAME_LETTER : GTK_PAPER_NAME_A4);
  gtk_page_setup_set_paper_size_and_default_margins(setup, size);
  return setup;
}

GtkPrintOperation *rs_print_operation_new(GtkWindow *parent, const RsTake *take,
                                          const RsExportOptions *options) {
  Job *job = g_new0(Job, 1);
  g_weak_ref_init(&job->parent, parent);
  job->take = rs_take_copy(take);
  job->style = rs_export_page_style(options);

  GtkPrintOperation *operation = gtk_print_operation_new();
  g_object_set_data_full(G_OBJECT(operation), "job", job, job_free);
  g_autoptr(GtkPageSetup) setup =
      last_page_setup ? g_object_ref(last_page_setup) : first_page_setup(options->paper);
  gtk_print_operation_set_default_page_setup(operation, setup);
  gtk_print_operation_set_print_settings(operation, last_settings);
  gtk_print_operation_set_job_name(operation, *take->title ? take->title : "Riffscribe");
  gtk_print_operation_set_unit(operation, GTK_UNIT_POINTS);
  gtk_print_operation_set_use_full_page(operation, TRUE);
  gtk_print_operation_set_embed_page_setup(operation, TRUE);
  g_signal_connect(operation, "begin-print", G_CALLBACK(on_begin_print), job);
  g_signal_connect(operation, "draw-page", G_CALLBACK(on_draw_page), job);
  g_signal_connect(operation, "done", G_CALLBACK(on_done), job);
  return operation;
}

void rs_print_take(GtkWindow *parent, const RsTake *take, const RsExportOptions *options) {
  g_autoptr(GtkPrintOperation) operation = rs_print_operation_new(parent, take, options);
  gtk_print_operation_set_allow_async(operation, TRUE);
  gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, parent, NULL);
}

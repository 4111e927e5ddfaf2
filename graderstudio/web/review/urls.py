"""Questions, and labelling rows."""

from graderstudio.web.review import label_file_views, question_views, queue_views
from graderstudio.web.routing import EDITOR, REVIEWER, VIEWER, action, form, page

routes = [
    page("review/", question_views.index, VIEWER, "review"),
    page("review/data/<int:pk>/", question_views.of_dataset, VIEWER, "review-dataset"),
    form("review/data/<int:pk>/new/", question_views.new, REVIEWER, "question-new"),
    form("review/data/<int:pk>/import/", label_file_views.import_page, EDITOR, "labels-import"),
    page(
        "review/data/<int:pk>/labels.<extension>", label_file_views.export, VIEWER, "labels-export"
    ),
    page("review/<int:pk>/", question_views.detail, VIEWER, "question"),
    action("review/<int:pk>/sides/", question_views.choose_sides, EDITOR, "question-sides"),
    action("review/<int:pk>/report/", question_views.open_report, REVIEWER, "question-report"),
    page("review/<int:pk>/queue/<name>/", queue_views.queue, REVIEWER, "queue"),
    action("review/<int:pk>/label/", queue_views.give, REVIEWER, "label"),
    action("review/<int:pk>/settle/", queue_views.settle, REVIEWER, "label-settle"),
    action("review/<int:pk>/undo/", queue_views.undo, REVIEWER, "label-undo"),
]

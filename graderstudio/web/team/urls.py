"""Comments, activity and sharing."""

from graderstudio.web.routing import ANYONE, EDITOR, REVIEWER, VERSION, VIEWER, action, page
from graderstudio.web.team import comment_views, sharing_views

routes = [
    page("activity/", comment_views.activity, VIEWER, "activity"),
    action(VERSION + "comments/", comment_views.on_version, REVIEWER, "version-comment"),
    action(
        "datasets/<int:pk>/rows/<int:number>/comments/",
        comment_views.on_row,
        REVIEWER,
        "row-comment",
    ),
    action("comments/<int:pk>/delete/", comment_views.delete, REVIEWER, "comment-delete"),
    page("graders/<int:pk>/share/", sharing_views.overview, VIEWER, "grader-share"),
    action("graders/<int:pk>/about/", sharing_views.describe, EDITOR, "grader-about"),
    action("graders/<int:pk>/duplicate/", sharing_views.duplicate, EDITOR, "grader-duplicate"),
    action(VERSION + "approve/", sharing_views.approve, EDITOR, "version-approve"),
    action("graders/<int:pk>/links/", sharing_views.create_link, EDITOR, "link-create"),
    action("links/<int:pk>/revoke/", sharing_views.revoke_link, EDITOR, "link-revoke"),
    page("shared/<secret>/", sharing_views.shared, ANYONE, "shared"),
]

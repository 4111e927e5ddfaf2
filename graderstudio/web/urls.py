"""Every page and action, gathered from each area's own `urls.py`."""

from graderstudio.web.accounts.urls import routes as accounts
from graderstudio.web.coaching.urls import routes as coaching
from graderstudio.web.compare.urls import routes as compare
from graderstudio.web.datasets.urls import routes as datasets
from graderstudio.web.generation.urls import routes as generation
from graderstudio.web.graders.urls import routes as graders
from graderstudio.web.imports.urls import routes as imports
from graderstudio.web.installation.urls import routes as installation
from graderstudio.web.jobs.urls import routes as jobs
from graderstudio.web.review.urls import routes as review
from graderstudio.web.runs.urls import routes as runs
from graderstudio.web.suites.urls import routes as suites
from graderstudio.web.team.urls import routes as team
from graderstudio.web.training.urls import routes as training
from graderstudio.web.trust.urls import routes as trust
from graderstudio.web.workbench.urls import routes as workbench

urlpatterns = [
    *coaching,
    *installation,
    *accounts,
    # Before the workbench, whose route for a new grader would match the trained kind too.
    *training,
    *graders,
    *suites,
    *workbench,
    *trust,
    *imports,
    *datasets,
    *generation,
    *runs,
    *jobs,
    *compare,
    *review,
    *team,
]

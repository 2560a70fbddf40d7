from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from accounts.access import Can, user_of
from accounts.models import Organisation


def own_labs(request: HttpRequest) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=user_of(request).where_can(Can.WEIGH))


def own_lab(request: HttpRequest, pk: int) -> Organisation:
    return get_object_or_404(own_labs(request), pk=pk)

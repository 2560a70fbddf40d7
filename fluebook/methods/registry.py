from fluebook.methods import epa5
from fluebook.methods.declaration import Method

METHODS: dict[str, Method] = {method.id: method for method in (epa5.METHOD,)}

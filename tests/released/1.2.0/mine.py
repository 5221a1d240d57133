from exactcake import allocate


def nobody_gets_half(instance):
    return max(portion.value for portion in allocate(instance)) < 1 / 2


def least_value(instance):
    return min(portion.value for portion in allocate(instance, "balanced"))

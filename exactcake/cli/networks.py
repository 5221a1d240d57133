"""What the commands do on a network."""

from argparse import Namespace

from exactcake.cli.output import emit
from exactcake.cli.pictures import save_plot
from exactcake.io.files import write_atomically
from exactcake.io.networks.result_json import network_result_to_json
from exactcake.model.network import Network
from exactcake.results.network import NetworkResult


def report_on_network(args: Namespace, network: Network, result: NetworkResult) -> None:
    """Print or save the result, and draw it if that is wanted."""
    if (args.target or "").lower().endswith(".geojson"):
        from exactcake.io.geojson_output import to_geojson

        write_atomically(args.target, to_geojson(network, result))
    else:
        emit(args, result, lambda: network_result_to_json(result), network)
    save_plot(args, network, result)

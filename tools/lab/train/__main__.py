# SPDX-License-Identifier: GPL-3.0-or-later
"""Starts a trainer: a module or package here that has main(arguments: list[str]) -> None."""
import argparse
import importlib
import pkgutil
import sys
from pathlib import Path


def main() -> None:
    models = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])
              if not module.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="tools/train", description="Trains a model.")
    parser.add_argument("model", choices=models)
    parser.add_argument("arguments", nargs=argparse.REMAINDER,
                        help="for the model's trainer; tools/train MODEL --help lists them")
    options = parser.parse_args()
    sys.argv[0] = f"tools/train {options.model}"  # for the trainer's usage line
    importlib.import_module(f"lab.train.{options.model}").main(options.arguments)


if __name__ == "__main__":
    main()

from fluebook import packages


def main() -> None:
    packages.load()
    from config import cli

    cli.main()


if __name__ == "__main__":
    main()

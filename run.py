"""Shopweave's command line, for use in a checkout: python run.py scenarios/baseline.yaml"""

from shopweave.cli import main

if __name__ == "__main__":
    main()

from mmo_compendium.cli import main

raise SystemExit(main())

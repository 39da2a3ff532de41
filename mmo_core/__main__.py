from mmo_core.cli import main

raise SystemExit(main())

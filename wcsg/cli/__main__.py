from wcsg.cli.main import main

raise SystemExit(main())

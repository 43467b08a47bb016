"""Times the Python flatline on some functions. `work.ts` describes what this reads and prints."""

import json
import sys
import time
from pathlib import Path

import flatline

work = json.loads(Path(sys.argv[1]).read_text())
image = Path(work["imagePath"]).read_bytes()

results = []
start = time.perf_counter()
with flatline.DecompilerSession() as session:
    for function in work["functions"]:
        result = session.decompile_function(
            flatline.DecompileRequest(
                memory_image=image,
                base_address=0,
                function_address=function["address"],
                function_size_hint=function["size"],
                language_id=work["languageId"],
                compiler_spec=work["compilerSpec"],
            )
        )
        results.append({"problem": result.error.message} if result.error else {"cCode": result.c_code})
    seconds = time.perf_counter() - start

print(json.dumps({"seconds": seconds, "processStatus": Path("/proc/self/status").read_text(), "results": results}))

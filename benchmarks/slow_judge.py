"""A loopback judge that answers each call after 200 ms. A GET gives how many calls it has had."""

import asyncio
import json
import re

DELAY = 0.2
MESSAGE = {"role": "assistant", "content": '{"steps": [], "result": 1}'}
REPLY = json.dumps(
    {
        "choices": [{"message": MESSAGE, "finish_reason": "stop"}],
        "usage": {"prompt_tokens": 90, "completion_tokens": 9},
    }
)
calls = 0


async def answer(reader, writer):
    """Serve the requests of one connection until it closes."""

    global calls
    try:
        while head := await reader.readuntil(b"\r\n\r\n"):
            if head.startswith(b"POST"):
                await reader.readexactly(int(re.search(rb"(?i)content-length: (\d+)", head)[1]))
                calls += 1
                await asyncio.sleep(DELAY)
            body = REPLY if head.startswith(b"POST") else str(calls)
            writer.write(
                f"HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
            )
    except (asyncio.IncompleteReadError, ConnectionError):
        writer.close()


async def main():
    server = await asyncio.start_server(answer, "127.0.0.1", 0, backlog=1024)
    print(f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}/v1", flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(main())

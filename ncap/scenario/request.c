/* A step uses a site's routes, as any client would. */
#include "ncap/scenario/run.h"

#include "ncap/client/client.h"

static void note_answer(struct request *request)
{
    *(bool *)request->owner = true;
}

static json_t *take_answer(struct request *request, struct failure *failure)
{
    if (request->status >= 300) {
        client_fail(&request->reply, request->status, failure);
        return NULL;
    }
    json_t *body = json_loadb(buffer_text(&request->reply), request->reply.size,
                              JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    return body != NULL ? body : json_null();
}

json_t *run_request(struct run *run, struct request *request, struct failure *failure)
{
    uint64_t deadline_ns = run_now_ns(run) + ANSWER_PATIENCE_NS;
    bool is_answered = false;

    request->owner = &is_answered;
    request->answered = note_answer;
    api_handle(request);
    host_process(request->host);
    bool goes_on = is_answered || run_settle(run);
    while (goes_on && !is_answered && run_now_ns(run) < deadline_ns) {
        goes_on = run_advance(run, deadline_ns);
    }
    if (!is_answered) {
        request->owner = NULL;
        request->answered = request_free;
        failure_set(failure, "the site did not answer");
        return NULL;
    }
    json_t *body = take_answer(request, failure);
    request_free(request);
    return body;
}

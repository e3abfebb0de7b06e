/* A module that admits the first call after it was loaded, and no other. Macros choose where it keeps its count, and
   what it leaves behind. With LIBRARY it is the library for IN_LIBRARY. */
#include <security/pam_modules.h>

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#if defined IN_LIBRARY
int* calls(void);
#elif defined ON_HEAP
static int* count;
__attribute__((constructor)) static void allocate(void) {
    count = calloc(1, sizeof(*count));
}
__attribute__((destructor)) static void release(void) {
    free(count);
}
static int* calls(void) {
    return count;
}
#else
#ifdef IN_THREAD
static __thread int count;
#else
static int count;
#endif
int* calls(void) {
    return &count;
}
#endif

#if defined LEAVES_HANDLER
static void handle(int number) {}
static void leave(void) {
    signal(SIGUSR2, handle);
}
#elif defined LEAVES_THREAD
static void* spin(void* nothing) {
    for (;;) usleep(100);
}
static void leave(void) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, spin, NULL) == 0) pthread_detach(thread);
}
#elif defined LEAVES_DESTRUCTOR
static void destroy(void* value) {}
static void leave(void) {
    pthread_key_t key;
    if (pthread_key_create(&key, destroy) == 0) pthread_setspecific(key, calls());
}
#else
static void leave(void) {}
#endif

#ifndef LIBRARY
int pam_sm_authenticate(pam_handle_t* pamh, int flags, int argc, const char** argv) {
    leave();
    return ++*calls() == 1 ? PAM_SUCCESS : PAM_MAXTRIES;
}
#endif

// Built once for each macro below. The first is a name service; the others are for /etc/ld.so.preload, which also
// reaches setuid programs.
#include <dlfcn.h>
#include <errno.h>
#include <grp.h>
#include <nss.h>
#include <sys/fsuid.h>
#include <sys/random.h>
#include <unistd.h>

#ifdef BUSY_GROUPS
enum nss_status _nss_busy_getgrnam_r(const char* name, struct group* group, char* buffer, size_t size, int* error) {
    *error = EAGAIN;
    return NSS_STATUS_TRYAGAIN;
}
#endif

#ifdef FIXED_FILE_UID
int setfsuid(uid_t uid) {
    return (int)geteuid();
}
#endif

#ifdef NO_GETRANDOM
ssize_t getrandom(void* buffer, size_t size, unsigned flags) {
    errno = ENOSYS;
    return -1;
}
#endif

#ifdef PRIVATE_POLICY
// As pam_wrapper does it.
int pam_start(const char* service, const char* user, const void* conversation, void* handle) {
    int (*start)(const char*, const char*, const void*, const char*, void*) = NULL;
    *(void**)&start = dlsym(dlopen("libpam.so.0", RTLD_NOW), "pam_start_confdir");
    return start(service, user, conversation, "/etc/private-pam.d", handle);
}
#endif

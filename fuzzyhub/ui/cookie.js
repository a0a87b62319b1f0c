// Streamlit can read cookies but not write them, so the page does. All tabs of a browser must end up with one token:
// the first to set the cookie wins, unless a tab has been given its token on purpose, and the others load again.
(name, token, isChosen, earlierName, earlierTokens) => {
  const longestAllowed = 400 * 24 * 3600;
  const stored = () => document.cookie.match(new RegExp(`(?:^|; )${name}=([0-9a-f]{64})(?:;|$)`))?.[1];
  const secure = location.protocol === "https:" ? "; Secure" : "";
  if ((isChosen && window.visitorToken !== token) || [undefined, token].includes(stored())) {
    const terms = `Max-Age=${longestAllowed}; Path=/; SameSite=Strict${secure}`;
    if (earlierTokens) document.cookie = `${earlierName}=${earlierTokens}; ${terms}`;
    document.cookie = `${name}=${token}; ${terms}`;
  }
  window.visitorToken = token;

  const follow = () => {
    const other = stored();
    if (other === token) sessionStorage.removeItem(name);
    // Only once, since behind a proxy that drops cookies it would never end.
    else if (other && sessionStorage.getItem(name) !== other) {
      sessionStorage.setItem(name, other);
      location.reload();
    }
  };
  clearInterval(window.cookieWatcher);
  window.cookieWatcher = setInterval(follow, 1000);
  follow();
}

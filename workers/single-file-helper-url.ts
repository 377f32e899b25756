export default `${import.meta.url}#helper`;
